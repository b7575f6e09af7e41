#include "mcmc/chain-state.h"

#include <algorithm>
#include <utility>

namespace buffon::mcmc {

Density read_density(const Settings& settings) {
  return {settings.function("target"),
          settings.function("gradient"),
          settings.number("constant"),
          settings.flag("log"),
          {settings.numbers("lower"), settings.numbers("upper")},
          settings.text("label")};
}

Target* Resources::target(const UserFunction* function) {
  if (function == nullptr) return nullptr;
  std::unique_ptr<Target>& target = targets_[function];
  if (!target) {
    target = function->target(worker_);
    target->draw_from(stream);
  }
  return target.get();
}

ChainState::ChainState(const Density& density, Resources& resources, Events& events, double power)
    : x(density.support.lower.size()),
      density(density),
      resources(resources),
      stream(resources.stream),
      events(events),
      power(power),
      target_(resources.target(density.function)),
      gradient_(resources.target(density.gradient)),
      is_log_(density.is_log),
      log_target_(density.constant) {}

void ChainState::start_at(const Vector& point) {
  x = point;
  if (target_ == nullptr) return;
  const std::size_t nans_before = events.nan_proposals;
  set_log_target(evaluate());
  if (std::isfinite(log_target_)) return;
  const char* value = events.nan_proposals > nans_before ? "NaN" : is_log_ ? "-Inf" : "0";
  throw Failure("bad_start", "`" + density.label + "` is " + value + " at the start.", x);
}

double ChainState::evaluate(double* gradient) {
  const double value =
      gradient_ == nullptr ? target_->gradient(x.data(), gradient) : target_->value(x.data());
  const double log_density = to_log_density(value);
  if (!std::isfinite(log_density)) return log_density;
  if (gradient_ != nullptr) gradient_->evaluate(x.data(), gradient);
  if (!is_log_) {
    for (std::size_t j = 0; j < x.size(); ++j) gradient[j] /= value;
  }
  return log_density;
}

void ChainState::swap_point(ChainState& other) {
  x.swap(other.x);
  std::swap(log_target_, other.log_target_);
  std::swap(is_stale_, other.is_stale_);
}

double ChainState::to_log_density(double value) {
  if (std::isnan(value)) {
    ++events.nan_proposals;
    return -kInfinity;
  }
  if (value == kInfinity) throw Failure("infinite_density", "`" + density.label + "` is Inf.", x);
  if (is_log_) return value;
  if (value < 0) throw Failure("negative_density", "`" + density.label + "` is negative.", x);
  return std::log(value);
}

void ChainState::refresh() {
  set_log_target(evaluate());
  if (std::isfinite(log_target_)) return;
  throw Failure("bad_draw", "`" + density.label + "` has no positive density at a Gibbs draw.", x);
}

std::size_t choose_weighted(const Vector& cumulative_weights, Stream& stream) {
  const double level = stream.uniform() * cumulative_weights.back();
  const auto first = cumulative_weights.begin();
  return std::upper_bound(first, cumulative_weights.end() - 1, level) - first;
}

}  // namespace buffon::mcmc
