// The parameters of a chain and the target's log density there, which all its kernels share.
#pragma once

#include <cmath>
#include <map>
#include <memory>
#include <string>

#include "function/user-function.h"
#include "math/numbers.h"
#include "mcmc/settings.h"
#include "param/transform.h"

namespace buffon::mcmc {

// The distribution to be sampled.
struct Density {
  const UserFunction* function = nullptr;  // if null, the log density is `constant`
  const UserFunction* gradient = nullptr;  // if null, the function gives its own
  double constant = kNaN;
  bool is_log = true;
  param::Support support;
  std::string label;
};

Density read_density(const Settings& settings);

// The counts and the energy that a chain reports as diagnostics.
struct Events {
  std::size_t nan_proposals = 0;
  std::size_t divergences = 0;
  std::size_t max_depth_hits = 0;
  double energy = kNaN;  // of the last Hamiltonian trajectory

  void archive(Archive& archive) { archive(nan_proposals, divergences, max_depth_hits, energy); }
};

// One chain's random numbers, and its evaluators of the user's functions.
class Resources {
 public:
  Resources(const Stream& start, Worker& worker) : stream(start), worker_(worker) {}

  // Returns this chain's evaluator of a function, or null if the function is null.
  Target* target(const UserFunction* function);

  Worker& worker() { return worker_; }

  // Throws if the run should stop.
  void check() { worker_.check(); }

  Stream stream;

 private:
  Worker& worker_;
  std::map<const UserFunction*, std::unique_ptr<Target>> targets_;
};

// A kernel writes its proposal into `x`. It then either accepts it by calling set_log_target(), or
// puts the old values back.
class ChainState {
 public:
  // The kernels sample the density raised to `power`.
  ChainState(const Density& density, Resources& resources, Events& events, double power = 1);

  // Throws unless the density is positive at `point`.
  void start_at(const Vector& point);

  // The log density at the last accepted `x`, not tempered. It is NaN if there is no target.
  double log_target() {
    if (is_stale_) refresh();
    return log_target_;
  }

  void set_log_target(double value) {
    log_target_ = value;
    is_stale_ = false;
  }

  // A Gibbs draw needs no density, so the evaluation waits until log_target() is called.
  void invalidate_log_target() { is_stale_ = target_ != nullptr; }

  // Returns the log density at `x`. A NaN is counted, and returned as -Inf.
  double evaluate() {
    const double value = target_->value(x.data());
    return is_log_ && value < kInfinity ? value : to_log_density(value);
  }

  double evaluate(double* gradient);

  // Any other gradient comes from differences, at two evaluations for each parameter.
  bool has_cheap_gradient() const {
    return gradient_ != nullptr || (target_ != nullptr && density.function->is_native());
  }

  bool is_within_bounds(std::size_t coordinate) const {
    const double value = x[coordinate];
    return std::isfinite(value) && value >= density.support.lower[coordinate] &&
           value <= density.support.upper[coordinate];
  }

  void expect_partial_moves() {
    if (target_ != nullptr) target_->expect_partial_moves();
  }

  void swap_point(ChainState& other);

  void archive(Archive& archive) { archive(x, log_target_, is_stale_); }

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
  double log_target_;
};

// The Metropolis test. A ratio that is NaN fails it.
inline bool accepts(double log_ratio, Stream& stream) { return log_ratio > -stream.exponential(); }

inline double acceptance_probability(double log_ratio) {
  return log_ratio >= 0 ? 1 : log_ratio < 0 ? std::exp(log_ratio) : 0;
}

// Draws an index with probability proportional to its weight.
std::size_t choose_weighted(const Vector& cumulative_weights, Stream& stream);

}  // namespace buffon::mcmc
