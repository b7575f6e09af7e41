// The point of a chain with its density: what kernels move, and all that they share.
#pragma once

#include <cmath>
#include <limits>
#include <map>
#include <memory>
#include <string>

#include "function/user-function.h"
#include "math/numbers.h"
#include "mcmc/archive.h"

namespace buffon::mcmc {

constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

// The law to be sampled.
struct Density {
  const UserFunction* function = nullptr;  // if null, the log density is `constant`
  const UserFunction* gradient = nullptr;  // if null, the function gives its own
  double constant = kUnknown;
  bool is_log = true;
  Vector lower;
  Vector upper;
  std::string label;
};

// What a chain has met on its way.
struct Events {
  std::size_t nan_proposals = 0;
  std::size_t divergences = 0;
  std::size_t max_depth_hits = 0;
  double energy = kUnknown;  // of the last Hamiltonian trajectory

  void archive(Archive& archive) { archive(nan_proposals, divergences, max_depth_hits, energy); }
};

// One chain's random numbers, and its evaluators of the user's functions.
class Resources {
 public:
  Resources(const Stream& start, Worker& worker) : stream(start), worker_(worker) {}

  // Null for null.
  Target* target(const UserFunction* function);

  Worker& worker() { return worker_; }

  // Throws if the run should stop.
  void check() { worker_.check(); }

  Stream stream;

 private:
  Worker& worker_;
  std::map<const UserFunction*, std::unique_ptr<Target>> targets_;
};

// A kernel writes its proposal into `x`, and then either calls `settle` or puts the old point back.
class Walker {
 public:
  // The kernels sample the density raised to `power`.
  Walker(const Density& density, Resources& resources, Events& events, double power = 1);

  // Moves to a point where the density must be positive.
  void start_at(const Vector& point);

  // At the settled point, not raised to the power. NaN if there is no function.
  double log_density() {
    if (is_stale_) refresh();
    return log_density_;
  }

  void settle(double log_density) {
    log_density_ = log_density;
    is_stale_ = false;
  }

  // After an exact draw, which needs no density.
  void settle_unseen() { is_stale_ = target_ != nullptr; }

  // The log density at `x`, with -Inf for NaN.
  double evaluate() {
    const double value = target_->value(x.data());
    return is_log_ && value < kInfinity ? value : to_log_density(value);
  }

  double evaluate(double* gradient);

  // Otherwise it comes from differences, at two evaluations for each coordinate.
  bool has_cheap_gradient() const {
    return gradient_ != nullptr || (target_ != nullptr && density.function->is_native());
  }

  bool is_within_bounds(std::size_t coordinate) const {
    const double value = x[coordinate];
    return std::isfinite(value) && value >= density.lower[coordinate] &&
           value <= density.upper[coordinate];
  }

  void expect_partial_moves() {
    if (target_ != nullptr) target_->expect_partial_moves();
  }

  void swap_point(Walker& other);

  void archive(Archive& archive) { archive(x, log_density_, is_stale_); }

  Vector x;
  const Density& density;
  Resources& resources;
  Stream& stream;
  Events& events;
  const double power;

 private:
  double to_log_density(double value);
  void refresh();

  Target* target_;
  Target* gradient_;
  bool is_log_;
  bool is_stale_ = false;
  double log_density_;
};

// The Metropolis test. A ratio that is NaN fails it.
inline bool accepts(double log_ratio, Stream& stream) { return log_ratio > -stream.exponential(); }

inline double acceptance_probability(double log_ratio) {
  return log_ratio >= 0 ? 1 : log_ratio < 0 ? std::exp(log_ratio) : 0;
}

// An index with probability in proportion to its weight, given the weights' running sums.
std::size_t choose_weighted(const Vector& cumulative_weights, Stream& stream);

}  // namespace buffon::mcmc
