#include "mcmc/parameter-block.h"

#include <utility>

namespace buffon::mcmc {

ParameterBlock::ParameterBlock(ChainState& state, const Indices& indices, param::Scale scale)
    : state_(state), scratch_(indices.size()) {
  if (indices.size() < state.x.size()) state.expect_partial_moves();
  for (const std::size_t index : indices) parameters_.push_back({index});
  const param::Support& support = state.density.support;
  for (std::size_t first = 0; first < indices.size();) {
    const std::size_t index = indices[first];
    const std::size_t axis = is_transformed_.size();
    if (auto transform = param::make_transform(support, indices, first, scale)) {
      first += transform->size();
      is_transformed_.resize(axis + transform->dimension(), true);
      transformed_.push_back({index, axis, std::move(transform)});
    } else {
      untransformed_.push_back({index, axis, support.lower[index], support.upper[index]});
      is_transformed_.push_back(false);
      ++first;
    }
  }
  position_.resize(is_transformed_.size());
}

void ParameterBlock::read_state() {
  for (Parameter& parameter : parameters_) parameter.value = state_.x[parameter.index];
  for (const Untransformed& part : untransformed_) position_[part.axis] = state_.x[part.index];
  log_jacobian_ = 0;
  for (const Transformed& part : transformed_) {
    part.transform->unconstrain(&state_.x[part.index], &position_[part.axis]);
    part.transform->constrain(&position_[part.axis], scratch_.data(), log_jacobian_);
  }
}

Evaluation ParameterBlock::evaluate(const double* position, double* gradient) {
  trial_log_jacobian_ = write_state(position);
  if (trial_log_jacobian_ == -kInfinity) return {-kInfinity, -kInfinity};
  target_gradient_.resize(state_.x.size());
  const double log_target = state_.evaluate(target_gradient_.data());
  const double power = state_.power;
  for (const Untransformed& part : untransformed_) {
    gradient[part.axis] = param::finite_or_zero(power * target_gradient_[part.index]);
  }
  for (const Transformed& part : transformed_) {
    part.transform->backward(&target_gradient_[part.index], power, gradient + part.axis);
  }
  return {power * log_target + trial_log_jacobian_, log_target};
}

Evaluation ParameterBlock::peek(const double* position, double* gradient) {
  state_.resources.check();
  const Events before = state_.events;
  const Evaluation evaluation =
      gradient == nullptr ? evaluate(position) : evaluate(position, gradient);
  state_.events = before;
  restore();
  return evaluation;
}

void ParameterBlock::archive(Archive& archive) {
  archive(position_, log_jacobian_);
  Vector values;
  for (Parameter& parameter : parameters_) {
    archive(parameter.value);
    values.push_back(parameter.value);
  }
  // A restored transform must learn again which branch its values are on.
  std::size_t first = 0;
  for (const Transformed& part : transformed_) {
    while (parameters_[first].index != part.index) ++first;
    part.transform->unconstrain(&values[first], scratch_.data());
  }
}

}  // namespace buffon::mcmc
