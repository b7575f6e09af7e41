// Numbers that carry a derivative along with their value.
#pragma once

#include <cmath>

#include "math/numbers.h"

namespace buffon {

struct Dual {
  Dual(double value, double tangent = 0) : value(value), tangent(tangent) {}

  double value;
  double tangent;
};

inline bool any_nan(Dual x, Dual a, Dual b = 0) {
  return std::isnan(x.value) || std::isnan(a.value) || std::isnan(b.value);
}

// f(x), given f and f' at x.
inline Dual chain(double value, double derivative, Dual x) {
  return {value, chain_product(derivative, x.tangent)};
}

inline Dual operator-(Dual x) { return {-x.value, -x.tangent}; }
inline Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.tangent + b.tangent}; }
inline Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.tangent - b.tangent}; }
inline Dual operator*(Dual a, Dual b) {
  return {a.value * b.value, chain_product(a.tangent, b.value) + chain_product(a.value, b.tangent)};
}
inline Dual operator/(Dual a, Dual b) {
  const double quotient = a.value / b.value;
  return {quotient, chain_product(a.tangent - chain_product(quotient, b.tangent), 1 / b.value)};
}

inline Dual log(Dual x) { return chain(std::log(x.value), 1 / x.value, x); }
inline Dual log1p(Dual x) { return chain(std::log1p(x.value), 1 / (1 + x.value), x); }

}  // namespace buffon
