#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include "math/numbers.h"

namespace buffon::draw {

// The middle one of the doubles from a to b, so that bisection ends within 64 steps. Needs a <= b,
// and returns `a` if the two are neighbours.
inline double middle_double(double a, double b) {
  const auto rank = [](double x) {
    const double size = std::fabs(x);
    std::int64_t bits = 0;
    std::memcpy(&bits, &size, sizeof bits);
    return x < 0 ? -bits : bits;
  };
  const std::uint64_t span =
      static_cast<std::uint64_t>(rank(b)) - static_cast<std::uint64_t>(rank(a));
  const std::int64_t middle = rank(a) + static_cast<std::int64_t>(span / 2);
  const std::int64_t bits = middle < 0 ? -middle : middle;
  double size = 0;
  std::memcpy(&size, &bits, sizeof size);
  return middle < 0 ? -size : size;
}

inline double just_below(double x) { return std::nextafter(x, -kInfinity); }
inline double just_above(double x) { return std::nextafter(x, kInfinity); }

// The gap between the doubles near x.
inline double spacing_at(double x) { return just_above(std::fabs(x)) - std::fabs(x); }

}  // namespace buffon::draw
