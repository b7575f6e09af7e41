// The parameters that one kernel moves. The kernel sees them as an unconstrained "position", and so
// needs to know nothing of bounds, transforms or tempering.
#pragma once

#include "mcmc/chain-state.h"

namespace buffon::mcmc {

struct Evaluation {
  double log_density;  // of the position: tempered, and with the log Jacobian
  double log_target;   // of the parameters, as the user's function gives it
};

class ParameterBlock {
 public:
  ParameterBlock(ChainState& state, const Indices& indices,
                 param::Scale scale = param::Scale::kFromSupport);

  // The length of a position, which need not be the number of parameters.
  std::size_t dimension() const { return position_.size(); }

  ChainState& state() const { return state_; }
  const Vector& position() const { return position_; }
  bool is_transformed(std::size_t axis) const { return is_transformed_[axis]; }

  // Updates the position if another kernel has moved these parameters, and returns its log density.
  // Every step must begin with this call.
  double synchronise() {
    for (const Parameter& parameter : parameters_) {
      if (parameter.value != state_.x[parameter.index]) read_state();
    }
    return state_.power * state_.log_target() + log_jacobian_;
  }

  // Leaves the chain state at the trial position, so accept(), move_to() or restore() must follow.
  Evaluation evaluate(const double* position) {
    trial_log_jacobian_ = write_state(position);
    if (trial_log_jacobian_ == -kInfinity) return {-kInfinity, -kInfinity};
    const double log_target = state_.evaluate();
    return {state_.power * log_target + trial_log_jacobian_, log_target};
  }

  // Also writes the gradient of the log density, if the log density is finite.
  Evaluation evaluate(const double* position, double* gradient);

  // Evaluates without moving the chain, and without counting a NaN as a rejected proposal.
  Evaluation peek(const double* position, double* gradient = nullptr);

  void move_to(const double* position, double log_target) {
    trial_log_jacobian_ = write_state(position);
    accept(position, log_target);
  }

  // As move_to(), but quicker, for the position that was evaluated last.
  void accept(const double* position, double log_target) {
    log_jacobian_ = trial_log_jacobian_;
    for (double& coordinate : position_) coordinate = *position++;
    for (Parameter& parameter : parameters_) parameter.value = state_.x[parameter.index];
    state_.set_log_target(log_target);
  }

  void restore() {
    for (const Parameter& parameter : parameters_) state_.x[parameter.index] = parameter.value;
  }

  void archive(Archive& archive);

 private:
  // An `index` counts the chain's parameters, and an `axis` counts the coordinates of the position.
  struct Parameter {
    std::size_t index;
    double value = kNaN;  // at `position_`
  };

  struct Untransformed {
    std::size_t index;
    std::size_t axis;
    double lower;
    double upper;
  };

  struct Transformed {
    std::size_t index;
    std::size_t axis;
    std::unique_ptr<param::Transform> transform;
  };

  void read_state();

  // Returns the log Jacobian, or -Inf if a value is outside the support.
  double write_state(const double* position) {
    for (const Untransformed& part : untransformed_) {
      const double value = position[part.axis];
      if (!(value > part.lower && value < part.upper)) return -kInfinity;
      state_.x[part.index] = value;
    }
    double log_jacobian = 0;
    for (const Transformed& part : transformed_) {
      if (!part.transform->constrain(position + part.axis, &state_.x[part.index], log_jacobian)) {
        return -kInfinity;
      }
    }
    return log_jacobian;
  }

  ChainState& state_;
  std::vector<Parameter> parameters_;
  std::vector<Untransformed> untransformed_;
  std::vector<Transformed> transformed_;
  std::vector<bool> is_transformed_;
  Vector position_;
  Vector scratch_;
  Vector target_gradient_;
  double log_jacobian_ = 0;
  double trial_log_jacobian_ = 0;
};

}  // namespace buffon::mcmc
