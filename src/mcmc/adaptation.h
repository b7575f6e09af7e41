// What kernels tune in warm-up: the step length and the metric.
#pragma once

#include "mcmc/metric.h"

namespace buffon::mcmc {

// Tunes a step length to a target rate of acceptance: Hoffman and Gelman (2014), section 3.2.
class DualAveraging {
 public:
  // More `damping` makes the lengths tried vary less.
  DualAveraging(double target, double damping) : target_(target), damping_(damping) {}

  void restart(double length);
  void set_target(double target) { target_ = target; }

  // Takes the last step's probability of acceptance, and returns the next length to try.
  double update(double acceptance);

  double best_length() const;

  void archive(Archive& archive) { archive(target_, count_, centre_, mean_error_, average_); }

 private:
  double target_;
  double damping_;
  double count_ = 0;
  double centre_ = 0;
  double mean_error_ = 0;
  double average_ = 0;
};

// Divides warm-up into windows, each of which ends with a new estimate of the metric. The first are
// short, because the chain may still be far from the typical set. After the last window only the
// step length changes.
class AdaptationWindows {
 public:
  void plan(std::size_t warmup);

  bool are_over() const { return end_ == 0; }
  bool closes_at(std::size_t iteration) const { return !are_over() && iteration >= end_; }

  // Whether this is one of the last two windows, by which time the chain should be mixing.
  bool is_late() const { return 2 * end_ + 1 >= last_end_; }

  void open_next(std::size_t iteration);

  void archive(Archive& archive) { archive(end_, last_end_); }

 private:
  std::size_t end_ = 0;
  std::size_t last_end_ = 0;
};

// Running means and covariances (Welford 1962).
class RunningCovariance {
 public:
  RunningCovariance(std::size_t size, bool dense)
      : mean_(size), squares_(dense ? size * size : size), deviation_(size) {}

  void add(const Vector& point);
  void clear();

  double count() const { return count_; }
  std::size_t size() const { return mean_.size(); }

  // Returns the upper triangle of a matrix if dense, and otherwise the variances.
  Vector covariance() const;

  void archive(Archive& archive) { archive(count_, mean_, squares_); }

 private:
  double count_ = 0;
  Vector mean_;
  Vector squares_;
  Vector deviation_;
};

// The covariance of a window's positions, shrunk towards the metric in use. That metric has
// `variance` on every whitened axis, and counts as `weight` draws.
Vector shrunk_covariance(const RunningCovariance& positions, double variance, double weight);

// Solves C G C = X for C, where X and G are the covariances of a window's positions and gradients.
// This C minimises the Fisher divergence from a normal distribution, and for a normal target it is
// exact even if the chain has not mixed. Gradients say little near a boundary of the support, so C
// is limited to `max_growth` times X. Returns an empty vector if there is no solution.
Vector matched_covariance(const RunningCovariance& positions, const RunningCovariance& gradients,
                          double max_growth);

}  // namespace buffon::mcmc
