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
      const std::size_t size = transform->size();
      const std::size_t dimension = transform->dimension();
      transformed_.push_back({index, axis, size, dimension, std::move(transform)});
      is_transformed_.resize(axis + dimension, true);
      first += size;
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
  const double log_jacobian = write_state(position);
  if (log_jacobian == -kInfinity) return {-kInfinity, -kInfinity};
  target_gradient_.resize(state_.x.size());
  const double log_target = state_.evaluate(target_gradient_.data());
  // Leapfrog steps stay valid with any function of the position in place of the gradient, so a
  // cusp need not end a trajectory.
  const auto finite_or_zero = [](double x) { return std::isfinite(x) ? x : 0; };
  const double power = state_.power;
  for (const Untransformed& part : untransformed_) {
    gradient[part.axis] = finite_or_zero(power * target_gradient_[part.index]);
  }
  for (const Transformed& part : transformed_) {
    double* of_values = &target_gradient_[part.index];
    double* of_position = gradient + part.axis;
    for (std::size_t j = 0; j < part.size && power != 1; ++j) of_values[j] *= power;
    part.transform->backward(of_values, of_position);
    for (std::size_t j = 0; j < part.dimension; ++j)
      of_position[j] = finite_or_zero(of_position[j]);
    part.transform->add_log_jacobian_gradient(of_position);
  }
  return {power * log_target + log_jacobian, log_target};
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
