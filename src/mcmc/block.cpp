#include "mcmc/block.h"

namespace buffon::mcmc {
namespace {

// A distance from a bound any further out could not resolve ordinary values. It is left as a wall.
bool is_near(double bound) { return std::fabs(bound) < 1e9; }

}  // namespace

Block::Block(Walker& walker, const Indices& indices, bool logarithmic)
    : walker_(walker), position_(indices.size()) {
  if (indices.size() < walker.x.size()) walker.expect_partial_moves();
  for (const std::size_t index : indices) {
    const double lower = walker.density.lower.at(index);
    const double upper = walker.density.upper.at(index);
    Scale scale = is_near(upper) ? Scale::kBelowUpper : Scale::kPlain;
    if (is_near(lower)) scale = is_near(upper) ? Scale::kBetween : Scale::kAboveLower;
    coordinates_.push_back({index, logarithmic ? Scale::kMagnitude : scale, lower, upper});
  }
}

double Block::Coordinate::to_position() const {
  switch (scale) {
    case Scale::kAboveLower:
      return std::log(value - lower);
    case Scale::kBelowUpper:
      return std::log(upper - value);
    case Scale::kBetween:
      return std::log(value - lower) - std::log(upper - value);
    case Scale::kMagnitude:
      return std::log(std::fabs(value));
    default:
      return value;
  }
}

double Block::Coordinate::to_value(double position, double& log_jacobian) {
  if (scale == Scale::kBetween) {
    // Measured from the nearer bound, which keeps the precision there.
    const double odds = std::exp(-std::fabs(position));
    const double gap = (upper - lower) * (odds / (1 + odds));
    log_jacobian -= std::fabs(position) + 2 * std::log1p(odds);
    slope = gap / (1 + odds);
    jacobian_slope = -std::copysign((1 - odds) / (1 + odds), position);
    return position > 0 ? upper - gap : lower + gap;
  }
  log_jacobian += position;
  jacobian_slope = 1;
  slope = std::exp(position);
  if (scale == Scale::kAboveLower) return lower + slope;
  if (scale == Scale::kBelowUpper) {
    slope = -slope;
    return upper + slope;
  }
  slope = std::copysign(slope, value);
  return slope == 0 ? kUnknown : slope;
}

void Block::read_walker() {
  log_jacobian_ = 0;
  for (std::size_t j = 0; j < size(); ++j) {
    Coordinate& coordinate = coordinates_[j];
    coordinate.value = walker_.x[coordinate.index];
    position_[j] = coordinate.to_position();
    if (is_transformed(j)) coordinate.to_value(position_[j], log_jacobian_);
  }
}

Evaluation Block::evaluate(const double* position, double* gradient) {
  const double log_jacobian = write_walker(position);
  if (log_jacobian == -kInfinity) return {-kInfinity, -kInfinity};
  whole_gradient_.resize(walker_.x.size());
  const double log_density = walker_.evaluate(whole_gradient_.data());
  for (const Coordinate& coordinate : coordinates_) {
    const double slope = walker_.power * whole_gradient_[coordinate.index] * coordinate.slope;
    // Any function of the position is a valid force, so a cusp need not end a trajectory.
    *gradient++ = (std::isfinite(slope) ? slope : 0) + coordinate.jacobian_slope;
  }
  return {walker_.power * log_density + log_jacobian, log_density};
}

Evaluation Block::look(const double* position, double* gradient) {
  walker_.resources.check();
  const Events before = walker_.events;
  const Evaluation evaluation =
      gradient == nullptr ? evaluate(position) : evaluate(position, gradient);
  walker_.events = before;
  restore();
  return evaluation;
}

void Block::archive(Archive& archive) {
  archive(position_, log_jacobian_);
  for (Coordinate& coordinate : coordinates_) archive(coordinate.value);
}

}  // namespace buffon::mcmc
