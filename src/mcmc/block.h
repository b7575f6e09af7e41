// Some of a walker's coordinates, on a scale without bounds. The "position" is the block on that
// scale, and the "height" is the log density there: tempered, and with the log Jacobian.
#pragma once

#include "mcmc/walker.h"

namespace buffon::mcmc {

using Indices = std::vector<std::size_t>;

struct Evaluation {
  double height;
  double log_density;  // as the walker keeps it
};

class Block {
 public:
  // With `logarithmic`, every position is the log of a magnitude, and signs never change.
  Block(Walker& walker, const Indices& indices, bool logarithmic = false);

  std::size_t size() const { return coordinates_.size(); }
  Walker& walker() const { return walker_; }
  const Vector& position() const { return position_; }
  bool is_transformed(std::size_t j) const { return coordinates_[j].scale != Scale::kPlain; }

  // Catches up with other kernels' moves, and returns the height. Every step begins with it.
  double enter() {
    for (const Coordinate& coordinate : coordinates_) {
      if (coordinate.value != walker_.x[coordinate.index]) read_walker();
    }
    return walker_.power * walker_.log_density() + log_jacobian_;
  }

  // Leaves the walker at the trial point, so `move_to` or `restore` must follow.
  Evaluation evaluate(const double* position) {
    const double log_jacobian = write_walker(position);
    if (log_jacobian == -kInfinity) return {-kInfinity, -kInfinity};
    const double log_density = walker_.evaluate();
    return {walker_.power * log_density + log_jacobian, log_density};
  }

  // Also writes the gradient of the height, if that is finite.
  Evaluation evaluate(const double* position, double* gradient);

  // Evaluates at a point that is no proposal, and leaves the walker where it is.
  Evaluation look(const double* position, double* gradient = nullptr);

  void move_to(const double* position, double log_density) {
    log_jacobian_ = write_walker(position);
    for (std::size_t j = 0; j < position_.size(); ++j) {
      position_[j] = position[j];
      coordinates_[j].value = walker_.x[coordinates_[j].index];
    }
    walker_.settle(log_density);
  }

  void restore() {
    for (const Coordinate& coordinate : coordinates_) {
      walker_.x[coordinate.index] = coordinate.value;
    }
  }

  void archive(Archive& archive);

 private:
  enum class Scale { kPlain, kAboveLower, kBelowUpper, kBetween, kMagnitude };

  struct Coordinate {
    std::size_t index;
    Scale scale;
    double lower;
    double upper;
    double value = kUnknown;    // the walker's, at `position_`
    double slope = 1;           // of the value in the position, at the last trial point
    double jacobian_slope = 0;  // of the log Jacobian, likewise

    double to_position() const;
    double to_value(double position, double& log_jacobian);
  };

  void read_walker();

  // Returns the log Jacobian, or -Inf if rounding or overflow takes a value out of its bounds.
  double write_walker(const double* position) {
    double log_jacobian = 0;
    for (Coordinate& coordinate : coordinates_) {
      double value = *position++;
      if (coordinate.scale != Scale::kPlain) value = coordinate.to_value(value, log_jacobian);
      if (!(value > coordinate.lower && value < coordinate.upper)) return -kInfinity;
      walker_.x[coordinate.index] = value;
    }
    return log_jacobian;
  }

  Walker& walker_;
  std::vector<Coordinate> coordinates_;
  Vector position_;
  Vector whole_gradient_;
  double log_jacobian_ = 0;
};

}  // namespace buffon::mcmc
