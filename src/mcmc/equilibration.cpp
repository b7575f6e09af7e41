#include "mcmc/equilibration.h"

#include <algorithm>
#include <optional>

namespace buffon::mcmc {
namespace {

// The whitened gradient at a step from the centre, or nothing if the density is zero there.
std::optional<Vector> gradient_at(ParameterBlock& block, const Vector& centre, const Metric& metric,
                                  double length, const Vector& whitened) {
  Vector position(centre.size());
  metric.displace(centre.data(), length, whitened.data(), position.data());
  Vector gradient(centre.size());
  if (!std::isfinite(block.peek(position.data(), gradient.data()).log_density)) return std::nullopt;
  metric.whiten_gradient(gradient.data());
  return gradient;
}

// Multiplies the Hessian by vectors of random signs. The mean square of each element of the product
// is the squared length of that row.
std::optional<Vector> curvatures_at(ParameterBlock& block, const Vector& centre,
                                    const Metric& metric, double length) {
  constexpr int kDirections = 16;
  Vector curvatures(centre.size());
  Vector signs(centre.size());
  for (int k = 0; k < kDirections; ++k) {
    for (double& sign : signs) sign = block.state().stream.uniform() < 0.5 ? -1 : 1;
    const std::optional<Vector> ahead = gradient_at(block, centre, metric, length, signs);
    const std::optional<Vector> behind = gradient_at(block, centre, metric, -length, signs);
    if (!ahead || !behind) return std::nullopt;
    for (std::size_t j = 0; j < curvatures.size(); ++j) {
      curvatures[j] = std::hypot(curvatures[j], (*ahead)[j] - (*behind)[j]);
    }
  }
  for (double& curvature : curvatures) curvature /= 2 * length * std::sqrt(kDirections);
  return curvatures;
}

// A transformed axis is at most one unit long, because a user's function may overflow or fail at
// the extreme values that a longer one gives.
double max_stretch(const ParameterBlock& block, const Metric& metric, std::size_t j) {
  return block.is_transformed(j) ? 1 / metric.factor()[j] : kInfinity;
}

}  // namespace

AxisDerivatives equilibrate(ParameterBlock& block, const Vector& centre, Metric& metric,
                            double curvature, double tolerance) {
  constexpr int kMaxRounds = 20;
  constexpr double kAboveRounding = 1e-10;
  const std::size_t size = centre.size();
  for (std::size_t j = 0; j < size; ++j) {
    const double shortest = kAboveRounding * std::fabs(centre[j]) / metric.factor()[j];
    const double first = std::max(std::min(std::sqrt(curvature), 1.0), shortest);
    metric.stretch(j, std::min(first, max_stretch(block, metric, j)));
  }

  Vector curvatures(size, curvature);
  double length = 1;
  bool has_converged = false;
  for (int round = 0; round < kMaxRounds && !has_converged; ++round) {
    const std::optional<Vector> measured = curvatures_at(block, centre, metric, length);
    if (!measured) {
      length /= 10;  // any of the coordinates may have left the support
      continue;
    }
    has_converged = true;
    for (std::size_t j = 0; j < size; ++j) {
      const double ratio = (*measured)[j] > 0 ? (*measured)[j] / curvature : 1;
      const double change =
          std::min(std::clamp(1 / std::sqrt(ratio), 1e-3, 10.0), max_stretch(block, metric, j));
      metric.stretch(j, change);
      curvatures[j] = curvature * std::min(ratio * change * change, tolerance);
      has_converged = has_converged && std::fabs(2 * std::log(change)) <= std::log(tolerance);
    }
  }
  return {gradient_at(block, centre, metric, 0, Vector(size)).value_or(Vector(size)), curvatures};
}

}  // namespace buffon::mcmc
