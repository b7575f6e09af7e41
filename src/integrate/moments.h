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

  // The mean is not finite if a value is not.
  static Moments of(const double* x, std::size_t size) {
    const auto count = static_cast<double>(size);
    double mean = kernels().sum(x, size) / count;
    const double squares = kernels().sum_squares(x, mean, size);
    const double least = std::max(1e-280, 1e-24 * count * mean * mean);
    if (squares > least && squares < 1e280) return {count, mean, std::sqrt(squares)};

    // Huge, tiny or nearly equal values: measure them from the first, in units of the furthest.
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

  // The update of Chan, Golub and LeVeque (1979), which subtracts no large sums.
  void merge(const Moments& other) {
    const double share = other.count / (count + other.count);
    const double gap = other.mean - mean;
    spread = std::hypot(std::hypot(spread, other.spread), gap * std::sqrt(count * share));
    mean += gap * share;
    count += other.count;
  }

  double standard_error() const { return spread / std::sqrt(count * (count - 1)); }
};

}  // namespace buffon
