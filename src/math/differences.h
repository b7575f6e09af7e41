#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace buffon {

// The gradient of `f` by central differences. `value` is f(point). Near the edge of f's domain
// the step shrinks, and on the edge the difference is one-sided.
template <typename Function>
void central_differences(Function f, const double* point, std::size_t size, double value,
                         double* gradient) {
  constexpr double kRelativeStep = 6e-6;  // about the cube root of the machine epsilon
  std::vector<double> moved(point, point + size);
  for (std::size_t j = 0; j < size; ++j) {
    const double x = point[j];
    double above = 0;
    double below = 0;
    const auto probe = [&](double step) {
      moved[j] = x + step;
      above = f(moved.data());
      moved[j] = x - step;
      below = f(moved.data());
      moved[j] = x;
      return std::isfinite(above) && std::isfinite(below);
    };
    double step = kRelativeStep * std::max(std::fabs(x), 0.01);
    bool two_sided = probe(step);
    if (!two_sided && x != 0 && std::fabs(x) < 0.01) {
      step = kRelativeStep * std::fabs(x);
      two_sided = probe(step);
    }
    if (two_sided) {
      gradient[j] = (above - below) / (2 * step);
    } else {
      gradient[j] = (std::isfinite(above) ? above - value : value - below) / step;
    }
  }
}

}  // namespace buffon
