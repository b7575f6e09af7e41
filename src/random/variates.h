// Exact draws from the laws that have no cheap quantile function. Parameters must be finite and
// valid. A sampler does its set-up once, for many draws with the same parameters.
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

  // A draw of the shape, raised by one if it is below one.
  double raised_draw(Stream& stream) const;

  // The method itself: a normal becomes `proposal(normal)`, and a uniform decides on it.
  double proposal(double normal) const {
    const double root = 1 + spread_ * normal;
    return centre_ * root * root * root;
  }
  bool accepts(double normal, double uniform) const {
    // The series of the log of the acceptance starts at t^4, which gives a bound that needs no log.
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

// Search from zero for a small mean, else Hoermann (1993), "The transformed rejection method for
// generating Poisson random variables".
class PoissonSampler {
 public:
  explicit PoissonSampler(double mean);

  double operator()(Stream& stream) const;

 private:
  double mean_;
  double mass_at_zero_ = 0;
  double width_ = 0;
  double sure_height_ = 0;
};

// Likewise, with Hoermann (1993), "The generation of binomial random variates".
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

// How far a standard normal is above `start`, given that it is so by at most `width`. Robert
// (1995), "Simulation of truncated normal variables".
class NormalExcess {
 public:
  NormalExcess(double start, double width);

  double operator()(Stream& stream) const;

 private:
  double best_excess_;
  double rate_;
  double reach_;
  double least_miss_;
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
