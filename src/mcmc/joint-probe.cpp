#include "mcmc/joint-probe.h"

#include <algorithm>
#include <optional>

namespace buffon::mcmc {
namespace {

// The white gradient at a white step from the centre, unless the density is zero there.
std::optional<Vector> slopes_at(Block& block, const Vector& centre, const Shape& shape,
                                double length, const Vector& white) {
  Vector position(centre.size());
  shape.displace(centre.data(), length, white.data(), position.data());
  Vector slopes(centre.size());
  if (!std::isfinite(block.look(position.data(), slopes.data()).height)) return std::nullopt;
  shape.whiten_gradient(slopes.data());
  return slopes;
}

// The Hessian times a vector of random signs has the squared rows as its mean squares.
std::optional<Vector> bends_at(Block& block, const Vector& centre, const Shape& shape,
                               double length) {
  constexpr int kDirections = 16;
  Vector bends(centre.size());
  Vector signs(centre.size());
  for (int k = 0; k < kDirections; ++k) {
    for (double& sign : signs) sign = block.walker().stream.uniform() < 0.5 ? -1 : 1;
    const std::optional<Vector> ahead = slopes_at(block, centre, shape, length, signs);
    const std::optional<Vector> behind = slopes_at(block, centre, shape, -length, signs);
    if (!ahead || !behind) return std::nullopt;
    for (std::size_t j = 0; j < bends.size(); ++j) {
      bends[j] = std::hypot(bends[j], (*ahead)[j] - (*behind)[j]);
    }
  }
  for (double& bend : bends) bend /= 2 * length * std::sqrt(kDirections);
  return bends;
}

// On a log scale an axis stays within one unit. Far beyond, a user's function may overflow or fail.
double longest_stretch(const Block& block, const Shape& shape, std::size_t j) {
  return block.is_transformed(j) ? 1 / shape.factor()[j] : kInfinity;
}

}  // namespace

SlopesAndBends probe_jointly(Block& block, const Vector& centre, Shape& shape, double bend,
                             double tolerance) {
  constexpr int kMaxRounds = 20;
  constexpr double kAboveRounding = 1e-10;
  const std::size_t size = centre.size();
  for (std::size_t j = 0; j < size; ++j) {
    const double shortest = kAboveRounding * std::fabs(centre[j]) / shape.factor()[j];
    const double first = std::max(std::min(std::sqrt(bend), 1.0), shortest);
    shape.stretch(j, std::min(first, longest_stretch(block, shape, j)));
  }

  Vector bends(size, bend);
  double length = 1;
  bool is_settled = false;
  for (int round = 0; round < kMaxRounds && !is_settled; ++round) {
    const std::optional<Vector> measured = bends_at(block, centre, shape, length);
    if (!measured) {
      length /= 10;  // nothing tells which coordinate met a wall
      continue;
    }
    is_settled = true;
    for (std::size_t j = 0; j < size; ++j) {
      const double ratio = (*measured)[j] > 0 ? (*measured)[j] / bend : 1;
      const double change =
          std::min(std::clamp(1 / std::sqrt(ratio), 1e-3, 10.0), longest_stretch(block, shape, j));
      shape.stretch(j, change);
      bends[j] = bend * std::min(ratio * change * change, tolerance);
      is_settled = is_settled && std::fabs(2 * std::log(change)) <= std::log(tolerance);
    }
  }
  return {slopes_at(block, centre, shape, 0, Vector(size)).value_or(Vector(size)), bends};
}

}  // namespace buffon::mcmc
