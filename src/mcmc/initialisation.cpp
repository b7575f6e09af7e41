#include "mcmc/initialisation.h"

#include <algorithm>
#include <utility>

#include "mcmc/equilibration.h"

namespace buffon::mcmc {
namespace {

// Newton's method on the log density. Its finite differences follow the whitened axes of a metric
// that tracks the curvature, so no step depends on the units of the parameters.
class ModeSearch {
 public:
  ModeSearch(ParameterBlock& block, bool dense)
      : mode{{},
             {block.synchronise(), block.state().log_target()},
             {block.dimension(), Vector(block.dimension(), 1), dense}},
        block_(block),
        size_(block.dimension()),
        above_(size_),
        below_(size_) {
    mode.position = block.position();
  }

  // A density that is estimated with noise has no curvature to measure.
  bool is_repeatable() {
    const double log_density = peek(mode.position).log_density;
    return std::isfinite(log_density) && peek(mode.position).log_density == log_density;
  }

  // Stretches each whitened axis until the second difference along it is about `difference`.
  void scale_axes(double difference) {
    constexpr double kAboveRounding = 1e-9;
    target_difference_ =
        std::max(difference, kAboveRounding * std::fabs(mode.evaluation.log_density));
    // Scaling the axes one by one takes time in proportion to the square of their number.
    constexpr std::size_t kMaxScaledSingly = 250;
    if (size_ > kMaxScaledSingly && !mode.metric.is_dense() &&
        block_.state().has_cheap_gradient()) {
      scale_axes_jointly();
    } else {
      is_concave_ = true;
      for (std::size_t j = 0; j < size_; ++j) mode.metric.stretch(j, scale_axis(j));
    }
  }

  // The size of the second difference along an axis, raised to a minimum if it is too small to use.
  double curvature(std::size_t j) const {
    return std::max(std::fabs(above_[j] + below_[j]), target_difference_ / kTolerance);
  }

  // How much a Newton step would raise the log density if the axes were independent.
  double gain_along_axes() const {
    double gain = 0;
    for (std::size_t j = 0; j < size_; ++j)
      gain += derivative(j) * derivative(j) / (2 * curvature(j));
    return gain;
  }

  // Takes one damped Newton step, after scale_axes(). Returns the gain in log density.
  double newton_step() {
    const Vector covariance = inverse_curvature();
    if (covariance.empty()) return 0;
    Vector gradient(size_);
    for (std::size_t j = 0; j < size_; ++j) gradient[j] = derivative(j);
    const Vector whitened = multiply_symmetric(covariance, gradient);
    Vector direction(size_);
    mode.metric.displace(direction.data(), 1, whitened.data(), direction.data());
    const double gain = search_line(direction);
    mode.metric.adopt(covariance);
    return gain;
  }

  bool is_concave() const { return is_concave_; }

  Evaluation peek(const Vector& position) { return block_.peek(position.data()); }

  Mode mode;  // the best guess so far

 private:
  static constexpr double kTolerance = 4;

  double derivative(std::size_t j) const { return (above_[j] - below_[j]) / 2; }

  Vector along(const Vector& direction, double length) const {
    Vector position = mode.position;
    for (std::size_t j = 0; j < size_; ++j) position[j] += length * direction[j];
    return position;
  }

  double change_at(const Vector& direction, double length) {
    return peek(along(direction, length)).log_density - mode.evaluation.log_density;
  }

  // The step length at which a transformed coordinate has moved by `distance`. A user's function
  // may overflow or fail at the extreme values that much longer steps give.
  double max_step(const Vector& direction, double distance) const {
    double length = kInfinity;
    for (std::size_t j = 0; j < size_; ++j) {
      if (block_.is_transformed(j)) length = std::min(length, distance / std::fabs(direction[j]));
    }
    return length;
  }

  // Returns the step along an axis that gives the target difference. No step does if the axis is
  // flat or the density jumps at the centre, and then the axis keeps its scale.
  double scale_axis(std::size_t j) {
    constexpr int kMaxTrials = 20;
    constexpr double kMinRelativeStep = 1e-13;
    const Vector direction = mode.metric.axis(j);
    const double max_length = max_step(direction, 1);
    const double first = std::min({std::sqrt(target_difference_), 1.0, max_length});
    double length = first;
    double too_short = 0;
    double too_long = kInfinity;
    for (int trial = 0; trial < kMaxTrials; ++trial) {
      if (length * direction[j] < kMinRelativeStep * std::fabs(mode.position[j])) {
        if (too_long < kInfinity) break;
      }
      const double above = change_at(direction, length);
      const double below = change_at(direction, -length);
      const double ratio = std::fabs(above + below) / target_difference_;
      if (ratio <= kTolerance) {
        above_[j] = above;
        below_[j] = below;
        too_short = length;
      } else {
        too_long = length;
      }
      const bool is_right = ratio <= kTolerance && ratio >= 1 / kTolerance;
      if (is_right || too_short >= max_length || too_long < 2 * too_short) {
        is_concave_ = is_concave_ && above_[j] + below_[j] < 0;
        return too_short;
      }
      if (too_short > 0 && too_long < kInfinity) {
        length = std::sqrt(too_short * too_long);
      } else {
        const double change = std::isfinite(ratio) ? 1 / std::sqrt(ratio) : 0.1;
        length = std::min(length * std::clamp(change, 1e-3, 10.0), max_length);
      }
    }
    is_concave_ = false;
    above_[j] = below_[j] = -target_difference_ / 2;
    return std::min(std::sqrt(target_difference_), max_length);
  }

  void scale_axes_jointly() {
    const auto [gradient, curvatures] =
        equilibrate(block_, mode.position, mode.metric, target_difference_, kTolerance);
    for (std::size_t j = 0; j < size_; ++j) {
      above_[j] = gradient[j] - curvatures[j] / 2;
      below_[j] = -gradient[j] - curvatures[j] / 2;
    }
  }

  // The inverse of the negative Hessian, with as much of a ridge as it needs (Marquardt 1963).
  Vector inverse_curvature() {
    Vector matrix(mode.metric.factor().size());
    const std::size_t stride = diagonal_stride(matrix, size_);
    for (std::size_t j = 0; j < size_ && stride > 1; ++j) {
      for (std::size_t i = 0; i < j; ++i) matrix[j * size_ + i] = mixed_curvature(i, j);
    }
    for (const double ridge : {0.0, 1e-6, 1e-4, 1e-2, 0.1, 1.0, 10.0, 1e3}) {
      Vector inverse = matrix;
      for (std::size_t j = 0; j < size_; ++j) inverse[j * stride] = curvature(j) * (1 + ridge);
      if (invert_symmetric(inverse, size_)) return inverse;
      is_concave_ = false;
    }
    return {};
  }

  double mixed_curvature(std::size_t i, std::size_t j) {
    Vector direction = mode.metric.axis(i);
    const Vector other = mode.metric.axis(j);
    for (std::size_t k = 0; k < size_; ++k) direction[k] += other[k];
    const double diagonal = change_at(direction, 1) + change_at(direction, -1);
    const double mixed = (above_[i] + below_[i] + above_[j] + below_[j] - diagonal) / 2;
    return std::isfinite(mixed) ? mixed : 0;
  }

  // Shortens the step until it raises the log density, and then doubles it while that gains more.
  double search_line(const Vector& direction) {
    constexpr int kMaxTrials = 30;
    const double max_length = max_step(direction, 4);
    const double start = mode.evaluation.log_density;
    double length = std::min(1.0, max_length);
    double best = 0;
    for (int trial = 0; trial < kMaxTrials; ++trial) {
      const Evaluation evaluation = peek(along(direction, length));
      if (evaluation.log_density > mode.evaluation.log_density) {
        mode.evaluation = evaluation;
        best = length;
        if ((length *= 2) > max_length) break;
      } else if (best > 0) {
        break;
      } else {
        length /= 4;
      }
    }
    if (best > 0) mode.position = along(direction, best);
    return mode.evaluation.log_density - start;
  }

  ParameterBlock& block_;
  std::size_t size_;
  Vector above_;  // the change in log density at one unit along each whitened axis
  Vector below_;
  double target_difference_ = 1;
  bool is_concave_ = false;
};

// This second difference comes from steps of about a tenth of a standard deviation.
constexpr double kLocalDifference = 0.01;

}  // namespace

Vector conditional_scales(ParameterBlock& block) {
  ModeSearch search(block, false);
  if (search.is_repeatable()) {
    search.scale_axes(1);
    for (std::size_t j = 0; j < block.dimension(); ++j) {
      search.mode.metric.stretch(j, 1 / std::sqrt(search.curvature(j)));
    }
  }
  return search.mode.metric.factor();
}

void disperse(ParameterBlock& block) {
  constexpr int kMaxTrials = 30;
  constexpr double kMaxOnLogScale = 2;
  const Vector scales = conditional_scales(block);
  ModeSearch search(block, false);
  double width = 4;
  for (int trial = 0; trial < kMaxTrials; ++trial, width *= 0.7) {
    Vector position = block.position();
    for (std::size_t j = 0; j < block.dimension(); ++j) {
      double reach = width * scales[j];
      if (block.is_transformed(j)) reach = std::min(reach, kMaxOnLogScale);
      position[j] += reach * (2 * block.state().stream.uniform() - 1);
    }
    // A start that is far worse than the user's own would only waste warm-up.
    const double max_drop = 4 + 3 * static_cast<double>(block.dimension());
    const Evaluation evaluation = search.peek(position);
    if (evaluation.log_density > search.mode.evaluation.log_density - max_drop) {
      block.move_to(position.data(), evaluation.log_target);
      return;
    }
  }
}

// This stops short of the mode on purpose. A hierarchical model may have its mode in the neck of a
// funnel, which a chain cannot leave.
void approach_typical_set(ParameterBlock& block) {
  const int max_steps = has_cheap_hessian(block) ? 100 : 20;
  const double large_gain = 20 + 5 * static_cast<double>(block.dimension());
  ModeSearch search(block, has_cheap_hessian(block));
  if (!search.is_repeatable()) return;
  for (int step = 0; step < max_steps; ++step) {
    search.scale_axes(kLocalDifference);
    if (step == 0 && search.gain_along_axes() < large_gain) return;
    if (search.newton_step() < large_gain) break;
  }
  block.move_to(search.mode.position.data(), search.mode.evaluation.log_target);
}

std::optional<Mode> find_mode(ParameterBlock& block) {
  constexpr int kMaxSteps = 40;
  constexpr double kNegligibleGain = 1e-6;
  ModeSearch search(block, true);
  if (!search.is_repeatable()) return std::nullopt;
  for (int step = 0; step < kMaxSteps; ++step) {
    search.scale_axes(kLocalDifference);
    // The first Hessian is taken along axes that may suit it badly, so there is always a second.
    if (search.newton_step() > kNegligibleGain || step == 0) continue;
    if (!search.is_concave()) break;
    return std::move(search.mode);
  }
  return std::nullopt;
}

}  // namespace buffon::mcmc
