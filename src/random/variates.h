// Exact draws from distributions that have no cheap quantile function. Parameters must be finite
// and valid. A sampler does its set-up once, for many draws with the same parameters.
#pragma once

#include "random/stream.h"

namespace buffon {

// Marsaglia and Tsang (2000), "A simple method for generating gamma variables". Scale 1.
class GammaSampler {
 public:
  explicit GammaSampler(double shape);

  double operator()(Stream& stream) const;

  // The log of a draw, which stays finite where a draw of a small shape underflows.
  double log_draw(Stream& stream) const;

  // A draw from Gamma(shape), or from Gamma(shape + 1) if the shape is below one.
  double raised_draw(Stream& stream) const;

  // The method proposes `proposal(normal)`, and accepts or rejects it by a uniform.
  double proposal(double normal) const {
    const double root = 1 + spread_ * normal;
    return centre_ * root * root * root;
  }
  bool accepts(double normal, double uniform) const {
    // The series of the log acceptance probability starts at t^4, which gives a cheap squeeze.
    const double t = spread_ * normal;
    const double nearness = (2 + t - std::fabs(t)) / 2;  // min(1, 1 + t), without a branch
    return 12 * nearness * (1 - uniform) > normal * normal * t * t ||
           accepts_exactly(normal, uniform);
  }

  double shape() const { return shape_; }

 private:
  bool accepts_exactly(double normal, double uniform) const;

  double shape_;
  double centre_;
  double spread_;
};

// Uses inversion for a small mean, and otherwise Hoermann (1993), "The transformed rejection method
// for generating Poisson random variables".
class PoissonSampler {
 public:
  explicit PoissonSampler(double mean);

  double operator()(Stream& stream) const;

 private:
  double mean_;
  double mass_at_zero_ = 0;
  double width_ = 0;
  double squeeze_ = 0;
};

// As PoissonSampler, with Hoermann (1993), "The generation of binomial random variates".
class BinomialSampler {
 public:
  BinomialSampler(double size, double prob);

  double operator()(Stream& stream) const;

 private:
  double count_rarer_outcome(Stream& stream) const;

  double size_;
  double rarer_prob_;
  bool counts_failures_;
  double mass_at_zero_ = 0;
  double sd_ = 0;
};

// Draws Z - start, for a standard normal Z between `start` and `start + width`. Robert (1995),
// "Simulation of truncated normal variables".
class NormalExcess {
 public:
  NormalExcess(double start, double width);

  double operator()(Stream& stream) const;

 private:
  double best_excess_;
  double rate_;
  double reach_;
  double min_miss_;
};

inline double draw_gamma(Stream& stream, double shape) { return GammaSampler(shape)(stream); }

// Both shapes are positive.
double draw_beta(Stream& stream, const GammaSampler& a, const GammaSampler& b);

inline double draw_beta(Stream& stream, double a, double b) {
  return draw_beta(stream, GammaSampler(a), GammaSampler(b));
}

inline double draw_binomial(Stream& stream, double size, double prob) {
  return BinomialSampler(size, prob)(stream);
}

inline double draw_poisson(Stream& stream, double mean) { return PoissonSampler(mean)(stream); }

}  // namespace buffon
