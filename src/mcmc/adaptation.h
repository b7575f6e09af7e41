// What kernels tune in warm-up: the length of a step, and its shape.
#pragma once

#include "mcmc/shape.h"

namespace buffon::mcmc {

// Steers a step length to a rate of acceptance by dual averaging: Hoffman and Gelman (2014), "The
// No-U-Turn sampler", section 3.2.
class StepTuner {
 public:
  // More `damping` makes the lengths tried vary less.
  StepTuner(double target, double damping) : target_(target), damping_(damping) {}

  void restart(double length);
  void aim_at(double target) { target_ = target; }

  // Takes the last step's probability of acceptance, and returns the next length to try.
  double update(double acceptance);

  double best_length() const;

  void archive(Archive& archive) { archive(target_, count_, centre_, shortfall_, average_); }

 private:
  double target_;
  double damping_;
  double count_ = 0;
  double centre_ = 0;
  double shortfall_ = 0;
  double average_ = 0;
};

// Cuts warm-up into windows, each of which ends with a new shape. They are short at first, to
// follow a chain that is still on its way. After the last, only the step length changes.
class Windows {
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

// The covariance of a window's positions, weighed against the one in use, which has `variance` on
// every white axis and counts as `weight` draws.
Vector shrunk_covariance(const Moments& positions, double variance, double weight);

// The covariance C under which a window's positions and gradients are most alike: C G C = X for
// their covariances X and G. It minimises the Fisher divergence from a normal law, and for a normal
// target it is exact even if the chain has not mixed. Where gradients say little, as beside a wall,
// C is at most `most_growth` times X. Returns nothing if the window is of no use.
Vector matched_covariance(const Moments& positions, const Moments& gradients, double most_growth);

}  // namespace buffon::mcmc
