// Special numbers, and arithmetic whose meaning in R is not C's.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace buffon {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kPi = 3.141592653589793;
constexpr double kLog2 = 0.6931471805599453;
constexpr double kLogRootTwoPi = 0.9189385332046728;

// R's NA is a NaN whose low word is 1954.
constexpr std::uint32_t kMissingPayload = 1954;

inline double missing_value() {
  const std::uint64_t bits = 0x7ff8000000000000 | kMissingPayload;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

inline bool is_missing(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return std::isnan(x) && static_cast<std::uint32_t>(bits) == kMissingPayload;
}

// R's x^y.
inline double power_as_in_r(double x, double y) {
  if (y == 2) return x * x;
  if (x == 1 || y == 0) return 1;
  if (std::isnan(x) || std::isnan(y)) return x + y;
  if (x < 0 && (std::isinf(y) || y != std::floor(y))) return kNaN;
  if (x == -kInfinity && y < 0) return 0;
  return std::pow(x == 0 ? 0.0 : x, y);
}

// The product in the chain rule, where zero times anything is zero, even NaN or infinity.
inline double chain_product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

}  // namespace buffon
