#include "mcmc/survey.h"

#include <algorithm>
#include <utility>

#include "mcmc/joint-probe.h"

namespace buffon::mcmc {
namespace {

// A quadratic model of the height about a centre, from differences along the white axes of a shape
// that follows the curvature. So no step depends on the units of the coordinates.
class Surveyor {
 public:
  Surveyor(Block& block, bool dense)
      : mode{{}, {block.enter(), block.walker().log_density()}, {block.size(), ones(block), dense}},
        block_(block),
        size_(block.size()),
        above_(size_),
        below_(size_) {
    mode.position = block.position();
  }

  // A density that is estimated with noise has no curvature to measure.
  bool is_repeatable() {
    const double height = look(mode.position).height;
    return std::isfinite(height) && look(mode.position).height == height;
  }

  // Stretches each white axis until the second difference along it is about `bend`.
  void probe(double bend) {
    constexpr double kAboveRounding = 1e-9;
    bend_ = std::max(bend, kAboveRounding * std::fabs(mode.evaluation.height));
    // An evaluation for each axis makes the cost grow with the square of their number.
    constexpr std::size_t kMaxProbedSingly = 250;
    if (size_ > kMaxProbedSingly && !mode.shape.is_dense() &&
        block_.walker().has_cheap_gradient()) {
      probe_all_axes();
    } else {
      is_concave_ = true;
      for (std::size_t j = 0; j < size_; ++j) mode.shape.stretch(j, probe_axis(j));
    }
  }

  // The negative second difference along an axis, or a stand-in where it was too small to use.
  double curvature(std::size_t j) const {
    return std::max(std::fabs(above_[j] + below_[j]), bend_ / kBendTolerance);
  }

  // What Newton's method would gain if the axes were independent.
  double gain_along_axes() const {
    double gain = 0;
    for (std::size_t j = 0; j < size_; ++j) gain += slope(j) * slope(j) / (2 * curvature(j));
    return gain;
  }

  // One damped step of Newton's method, after `probe`. Returns the gain in height.
  double climb() {
    const Vector covariance = inverse_curvature();
    if (covariance.empty()) return 0;
    Vector white(size_);
    for (std::size_t j = 0; j < size_; ++j) {
      if (covariance.size() == size_) {
        white[j] = covariance[j] * slope(j);
      } else {
        for (std::size_t i = 0; i < size_; ++i) white[j] += covariance[j * size_ + i] * slope(i);
      }
    }
    const double gain = search_line(direction_of(white));
    mode.shape.adopt(covariance);
    return gain;
  }

  bool is_concave() const { return is_concave_; }

  Evaluation look(const Vector& position) { return block_.look(position.data()); }

  Mode mode;  // the best guess so far

 private:
  static constexpr double kBendTolerance = 4;

  static Vector ones(const Block& block) { return Vector(block.size(), 1); }

  double slope(std::size_t j) const { return (above_[j] - below_[j]) / 2; }

  Vector direction_of(const Vector& white) const {
    Vector direction(size_);
    mode.shape.displace(direction.data(), 1, white.data(), direction.data());
    return direction;
  }

  Vector axis(std::size_t j) const {
    Vector white(size_);
    white[j] = 1;
    return direction_of(white);
  }

  Vector along(const Vector& direction, double length) const {
    Vector position = mode.position;
    for (std::size_t j = 0; j < size_; ++j) position[j] += length * direction[j];
    return position;
  }

  double rise(const Vector& direction, double length) {
    return look(along(direction, length)).height - mode.evaluation.height;
  }

  // The length at which a coordinate on a log scale has moved by `most`. Far beyond, a user's
  // function may overflow or fail.
  double reach(const Vector& direction, double most) const {
    double length = kInfinity;
    for (std::size_t j = 0; j < size_; ++j) {
      if (block_.is_transformed(j)) length = std::min(length, most / std::fabs(direction[j]));
    }
    return length;
  }

  // Returns the length of the difference. A flat axis, or a jump at the centre, keeps its length.
  double probe_axis(std::size_t j) {
    constexpr int kMaxTrials = 20;
    constexpr double kFinestRelativeStep = 1e-13;
    const Vector direction = axis(j);
    const double longest = reach(direction, 1);
    const double first = std::min({std::sqrt(bend_), 1.0, longest});
    double length = first;
    double too_short = 0;
    double too_long = kInfinity;
    for (int trial = 0; trial < kMaxTrials; ++trial) {
      if (length * direction[j] < kFinestRelativeStep * std::fabs(mode.position[j])) {
        if (too_long < kInfinity) break;
      }
      const double above = rise(direction, length);
      const double below = rise(direction, -length);
      const double ratio = std::fabs(above + below) / bend_;
      if (ratio <= kBendTolerance) {
        above_[j] = above;
        below_[j] = below;
        too_short = length;
      } else {
        too_long = length;
      }
      const bool is_right = ratio <= kBendTolerance && ratio >= 1 / kBendTolerance;
      if (is_right || too_short >= longest || too_long < 2 * too_short) {
        is_concave_ = is_concave_ && above_[j] + below_[j] < 0;
        return too_short;
      }
      if (too_short > 0 && too_long < kInfinity) {
        length = std::sqrt(too_short * too_long);
      } else {
        const double change = std::isfinite(ratio) ? 1 / std::sqrt(ratio) : 0.1;
        length = std::min(length * std::clamp(change, 1e-3, 10.0), longest);
      }
    }
    is_concave_ = false;
    above_[j] = below_[j] = -bend_ / 2;
    return std::min(std::sqrt(bend_), longest);
  }

  void probe_all_axes() {
    const auto [slopes, bends] =
        probe_jointly(block_, mode.position, mode.shape, bend_, kBendTolerance);
    for (std::size_t j = 0; j < size_; ++j) {
      above_[j] = slopes[j] - bends[j] / 2;
      below_[j] = -slopes[j] - bends[j] / 2;
    }
  }

  // The inverse of the negative Hessian, with as much of a ridge as it needs (Marquardt 1963).
  Vector inverse_curvature() {
    Vector matrix(mode.shape.factor().size());
    const std::size_t stride = diagonal_stride(matrix, size_);
    for (std::size_t j = 0; j < size_ && mode.shape.is_dense(); ++j) {
      for (std::size_t i = 0; i < j; ++i) matrix[j * size_ + i] = mixed_curvature(i, j);
    }
    for (const double ridge : {0.0, 1e-6, 1e-4, 1e-2, 0.1, 1.0, 10.0, 1e3}) {
      Vector inverse = matrix;
      for (std::size_t j = 0; j < size_; ++j) inverse[j * stride] = curvature(j) * (1 + ridge);
      if (invert(inverse, size_)) return inverse;
      is_concave_ = false;
    }
    return {};
  }

  double mixed_curvature(std::size_t i, std::size_t j) {
    Vector white(size_);
    white[i] = white[j] = 1;
    const Vector direction = direction_of(white);
    const double diagonal = rise(direction, 1) + rise(direction, -1);
    const double mixed = (above_[i] + below_[i] + above_[j] + below_[j] - diagonal) / 2;
    return std::isfinite(mixed) ? mixed : 0;
  }

  // Doubles the step while that gains more, and shortens it until it gains at all.
  double search_line(const Vector& direction) {
    constexpr int kMaxTrials = 30;
    const double longest = reach(direction, 4);
    const double start = mode.evaluation.height;
    double length = std::min(1.0, longest);
    double best = 0;
    for (int trial = 0; trial < kMaxTrials; ++trial) {
      const Evaluation evaluation = look(along(direction, length));
      if (evaluation.height > mode.evaluation.height) {
        mode.evaluation = evaluation;
        best = length;
        if ((length *= 2) > longest) break;
      } else if (best > 0) {
        break;
      } else {
        length /= 4;
      }
    }
    if (best > 0) mode.position = along(direction, best);
    return mode.evaluation.height - start;
  }

  Block& block_;
  std::size_t size_;
  Vector above_;  // the rise at one unit along each white axis
  Vector below_;
  double bend_ = 1;
  bool is_concave_ = false;
};

// About a tenth of a standard deviation on either side.
constexpr double kLocalBend = 0.01;

}  // namespace

Vector conditional_scales(Block& block) {
  Surveyor surveyor(block, false);
  if (surveyor.is_repeatable()) {
    surveyor.probe(1);
    for (std::size_t j = 0; j < block.size(); ++j) {
      surveyor.mode.shape.stretch(j, 1 / std::sqrt(surveyor.curvature(j)));
    }
  }
  return surveyor.mode.shape.factor();
}

void disperse(Block& block) {
  constexpr int kMaxTrials = 30;
  constexpr double kWidestOnLogScale = 2;
  const Vector scales = conditional_scales(block);
  Surveyor surveyor(block, false);
  double width = 4;
  for (int trial = 0; trial < kMaxTrials; ++trial, width *= 0.7) {
    Vector position = block.position();
    for (std::size_t j = 0; j < block.size(); ++j) {
      double reach = width * scales[j];
      if (block.is_transformed(j)) reach = std::min(reach, kWidestOnLogScale);
      position[j] += reach * (2 * block.walker().stream.uniform() - 1);
    }
    // A start that is far worse than the user's own would only waste warm-up.
    const double deepest = 4 + 3 * static_cast<double>(block.size());
    const Evaluation evaluation = surveyor.look(position);
    if (evaluation.height > surveyor.mode.evaluation.height - deepest) {
      block.move_to(position.data(), evaluation.log_density);
      return;
    }
  }
}

// It stops short of the mode on purpose: a hierarchical model may have its highest point in the
// neck of a funnel, which a chain cannot leave.
void approach_mass(Block& block) {
  const int most_steps = has_cheap_hessian(block) ? 100 : 20;
  const double large_gain = 20 + 5 * static_cast<double>(block.size());
  Surveyor surveyor(block, has_cheap_hessian(block));
  if (!surveyor.is_repeatable()) return;
  for (int step = 0; step < most_steps; ++step) {
    surveyor.probe(kLocalBend);
    if (step == 0 && surveyor.gain_along_axes() < large_gain) return;
    if (surveyor.climb() < large_gain) break;
  }
  block.move_to(surveyor.mode.position.data(), surveyor.mode.evaluation.log_density);
}

std::optional<Mode> find_mode(Block& block) {
  constexpr int kMaxSteps = 40;
  constexpr double kNegligibleGain = 1e-6;
  Surveyor surveyor(block, true);
  if (!surveyor.is_repeatable()) return std::nullopt;
  // The first Hessian is taken along axes that may suit it badly, so there is always a second.
  for (int step = 0; step < kMaxSteps; ++step) {
    surveyor.probe(kLocalBend);
    if (surveyor.climb() > kNegligibleGain || step == 0) continue;
    if (!surveyor.is_concave()) break;
    return std::move(surveyor.mode);
  }
  return std::nullopt;
}

}  // namespace buffon::mcmc
