#include "param/transform.h"

#include <array>
#include <utility>

#include "math/numbers.h"

namespace buffon::param {
namespace {

// A scalar map at one position. The derivatives are with respect to the position.
struct Image {
  double value;
  double log_jacobian;
  double derivative;
  double log_jacobian_derivative;
};

// The log of the distance from a bound. `side` is 1 above a lower bound and -1 below an upper one.
struct HalfLine {
  double bound;
  double side;

  double unconstrain(double value) const { return std::log(side * (value - bound)); }

  Image constrain(double position) const {
    const double offset = side * std::exp(position);
    return {bound + offset, position, offset, 1};
  }
};

// The logit of the fraction of the way from `lower` to `upper`.
struct Interval {
  double lower;
  double upper;

  double unconstrain(double value) const {
    return std::log(value - lower) - std::log(upper - value);
  }

  // The value is measured from the nearer bound, so that it stays precise close to either.
  Image constrain(double position) const {
    const double odds = std::exp(-std::fabs(position));
    const double gap = (upper - lower) * (odds / (1 + odds));
    return {position > 0 ? upper - gap : lower + gap, -(std::fabs(position) + 2 * std::log1p(odds)),
            gap / (1 + odds), -std::copysign((1 - odds) / (1 + odds), position)};
  }
};

// The log of the absolute value. The sign stays that of the last value to be unconstrained.
struct LogMagnitude {
  double sign = 1;

  double unconstrain(double value) {
    sign = std::copysign(1.0, value);
    return std::log(std::fabs(value));
  }

  // A value that underflows to zero could never move again, so it counts as outside the support.
  Image constrain(double position) const {
    const double value = sign * std::exp(position);
    return {value == 0 ? kNaN : value, position, value, 1};
  }
};

template <typename Map>
struct Element {
  Map map;
  double derivative = 0;
  double log_jacobian_derivative = 0;
};

// Applies a scalar map to each of several parameters that have the same bounds. `Elements` is a
// vector, or an array of one, which spares the commonest case the cost of a loop.
template <typename Elements>
class Elementwise final : public Transform {
 public:
  Elementwise(Elements elements, double lower, double upper)
      : elements_(std::move(elements)), lower_(lower), upper_(upper) {}

  std::size_t size() const override { return elements_.size(); }
  std::size_t dimension() const override { return elements_.size(); }

  void unconstrain(const double* values, double* position) override {
    for (auto& element : elements_) *position++ = element.map.unconstrain(*values++);
  }

  bool constrain(const double* position, double* values, double& log_jacobian) override {
    bool is_inside = true;
    for (auto& element : elements_) {
      const Image image = element.map.constrain(*position++);
      *values++ = image.value;
      log_jacobian += image.log_jacobian;
      element.derivative = image.derivative;
      element.log_jacobian_derivative = image.log_jacobian_derivative;
      if (!(image.value > lower_ && image.value < upper_)) is_inside = false;
    }
    return is_inside;
  }

  void backward(const double* value_gradient, double weight, double* gradient) const override {
    for (const auto& element : elements_) {
      const double product = weight * *value_gradient++ * element.derivative;
      *gradient++ = finite_or_zero(product) + element.log_jacobian_derivative;
    }
  }

 private:
  Elements elements_;
  double lower_;
  double upper_;
};

// Ordinary values would lose their digits as distances from a larger bound. Such a bound gets no
// transform, and a proposal beyond it is rejected.
bool needs_transform(double bound) { return std::fabs(bound) < 1e9; }

}  // namespace

std::unique_ptr<Transform> make_transform(const Support& support,
                                          const std::vector<std::size_t>& indices,
                                          std::size_t first, Scale scale) {
  const double lower = support.lower.at(indices[first]);
  const double upper = support.upper.at(indices[first]);
  const auto elementwise = [&](auto map) -> std::unique_ptr<Transform> {
    std::size_t size = 1;
    for (; first + size < indices.size(); ++size) {
      const std::size_t next = indices[first + size];
      if (next != indices[first] + size) break;
      if (support.lower.at(next) != lower || support.upper.at(next) != upper) break;
    }
    using One = std::array<Element<decltype(map)>, 1>;
    using Many = std::vector<Element<decltype(map)>>;
    if (size == 1) return std::make_unique<Elementwise<One>>(One{{{map}}}, lower, upper);
    return std::make_unique<Elementwise<Many>>(Many(size, {map}), lower, upper);
  };
  if (scale == Scale::kLogMagnitude) return elementwise(LogMagnitude{});
  if (needs_transform(lower) && needs_transform(upper)) return elementwise(Interval{lower, upper});
  if (needs_transform(lower)) return elementwise(HalfLine{lower, 1});
  if (needs_transform(upper)) return elementwise(HalfLine{upper, -1});
  return nullptr;
}

}  // namespace buffon::param
