#include "mcmc/walker.h"

#include <algorithm>
#include <utility>

namespace buffon::mcmc {

Target* Resources::target(const UserFunction* function) {
  if (function == nullptr) return nullptr;
  std::unique_ptr<Target>& target = targets_[function];
  if (!target) {
    target = function->target(worker_);
    target->draw_from(stream);
  }
  return target.get();
}

Walker::Walker(const Density& density, Resources& resources, Events& events, double power)
    : x(density.lower.size()),
      density(density),
      resources(resources),
      stream(resources.stream),
      events(events),
      power(power),
      target_(resources.target(density.function)),
      gradient_(resources.target(density.gradient)),
      is_log_(density.is_log),
      log_density_(density.constant) {}

void Walker::start_at(const Vector& point) {
  x = point;
  if (target_ == nullptr) return;
  const std::size_t nans_before = events.nan_proposals;
  settle(evaluate());
  if (std::isfinite(log_density_)) return;
  const char* value = events.nan_proposals > nans_before ? "NaN" : is_log_ ? "-Inf" : "0";
  throw Failure("bad_start", "`" + density.label + "` is " + value + " at the start", x);
}

double Walker::evaluate(double* gradient) {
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

void Walker::swap_point(Walker& other) {
  x.swap(other.x);
  std::swap(log_density_, other.log_density_);
  std::swap(is_stale_, other.is_stale_);
}

double Walker::to_log_density(double value) {
  if (std::isnan(value)) {
    ++events.nan_proposals;
    return -kInfinity;
  }
  if (value == kInfinity) throw Failure("infinite_density", "`" + density.label + "` is Inf at", x);
  if (is_log_) return value;
  if (value < 0) throw Failure("negative_density", "`" + density.label + "` is negative at", x);
  return std::log(value);
}

void Walker::refresh() {
  settle(evaluate());
  if (std::isfinite(log_density_)) return;
  throw Failure("bad_draw", "`" + density.label + "` has no positive density at the Gibbs draw", x);
}

std::size_t choose_weighted(const Vector& cumulative_weights, Stream& stream) {
  const double level = stream.uniform() * cumulative_weights.back();
  const auto first = cumulative_weights.begin();
  return std::upper_bound(first, cumulative_weights.end() - 1, level) - first;
}

}  // namespace buffon::mcmc
