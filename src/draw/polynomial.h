#pragma once

#include <array>
#include <cstddef>

namespace buffon::draw {

// The polynomial of degree five through six points, in Newton's form.
struct Quintic {
  static constexpr std::size_t kNodes = 6;
  using Values = std::array<double, kNodes>;

  // The extrema of the Chebyshev polynomial of degree ten, on (0, 1). Those at even places make
  // good nodes, and the others lie about where the error between the nodes is greatest.
  static constexpr std::array<double, 2 * kNodes - 1> kPlaces = {
      0,   0.024471741852423, 0.095491502812526, 0.206107373853763, 0.345491502812526,
      0.5, 0.654508497187474, 0.793892626146237, 0.904508497187474, 0.975528258147577,
      1};

  static Quintic through(const Values& x, Values y) {
    for (std::size_t order = 1; order < kNodes; ++order) {
      for (std::size_t i = kNodes - 1; i >= order; --i)
        y[i] = (y[i] - y[i - 1]) / (x[i] - x[i - order]);
    }
    return {x, y};
  }

  static Quintic line(double intercept, double slope) { return {{}, {intercept, slope}}; }

  double operator()(double x) const {
    double y = differences[kNodes - 1];
    for (std::size_t i = kNodes - 1; i-- > 0;) y = differences[i] + (x - nodes[i]) * y;
    return y;
  }

  // From 0 to x, by Gauss's rule with three points, which is exact.
  double integral(double x) const {
    constexpr double kOffset = 0.3872983346207417;
    const Quintic& f = *this;
    return x * (8 * f(x / 2) + 5 * (f(x * (0.5 - kOffset)) + f(x * (0.5 + kOffset)))) / 18;
  }

  Values nodes;
  Values differences;
};

}  // namespace buffon::draw
