#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "simd/kernels.h"

namespace buffon {

// The count, mean and spread of some values. The spread is the root of the sum of squared
// deviations, which neither overflows nor underflows where the values themselves do not.
struct Moments {
  double count = 0;
  double mean = 0;
  double spread = 0;
  // The sums of the third and fourth powers of the deviations, in units of the spread.
  double cubes = 0;
  double fourths = 0;

  // Leaves `cubes` and `fourths` at zero. The mean is not finite if some value is not.
  static Moments of(const double* x, std::size_t size) {
    const auto count = static_cast<double>(size);
    double mean = kernels().sum(x, size) / count;
    const double squares = kernels().sum_squares(x, mean, size);
    const double min_squares = std::max(1e-280, 1e-24 * count * mean * mean);
    if (squares > min_squares && squares < 1e280) return {count, mean, std::sqrt(squares)};

    // The values are huge, tiny or nearly equal, so centre them on the first and rescale them.
    double unit = 0;
    for (std::size_t i = 0; i < size; ++i) unit = std::max(std::fabs(x[i] - x[0]), unit);
    if (std::isnan(mean) || unit == 0) return {count, std::isnan(mean) ? mean : x[0], 0};
    double sum = 0;
    double sum_squares = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const double scaled = (x[i] - x[0]) / unit;
      sum += scaled;
      sum_squares += scaled * scaled;
    }
    mean = x[0] + unit * (sum / count);
    return {count, mean, unit * std::sqrt(std::max(sum_squares - sum * sum / count, 0.0))};
  }

  // The parts of a merged spread, as fractions of it. Their squares add up to one.
  struct Fractions {
    double own = 0;
    double other = 0;
    double gap = 0;
  };

  // The updates of Chan, Golub and LeVeque (1979) and Pebay (2008), which subtract no large sums.
  Fractions merge(const Moments& other) {
    const double q = other.count / (count + other.count);
    const double p = count / (count + other.count);
    const double gap = other.mean - mean;
    const double pairs = count * q;
    const double between = gap * std::sqrt(pairs);
    const double own = spread;
    spread = norm(own, other.spread, between);
    mean += gap * q;
    count += other.count;
    if (spread == 0) return {};

    const double a = own / spread;
    const double b = other.spread / spread;
    const double g = gap / spread;
    const double own_cubes = cubes * a * a * a;
    const double other_cubes = other.cubes * b * b * b;
    fourths = fourths * a * a * a * a + other.fourths * b * b * b * b +
              g * g * g * g * pairs * (p * p - p * q + q * q) +
              6 * g * g * (p * p * b * b + q * q * a * a) +
              4 * g * (p * other_cubes - q * own_cubes);
    cubes = own_cubes + other_cubes + g * g * g * pairs * (p - q) + 3 * g * (p * b * b - q * a * a);
    return {a, b, between / spread};
  }

  // The std::hypot() of macOS overflows and underflows when it has three arguments.
  static double norm(double x, double y, double z) {
    const double unit = std::max({std::fabs(x), std::fabs(y), std::fabs(z)});
    if (unit == 0) return x + y + std::fabs(z);
    const auto square = [unit](double part) { return (part / unit) * (part / unit); };
    return unit * std::sqrt(square(x) + square(y) + square(z));
  }
};

}  // namespace buffon
