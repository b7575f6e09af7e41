// Logarithms of the incomplete gamma and beta functions, with derivatives in every argument.
#pragma once

#include "math/dual.h"
#include "math/special.h"

namespace buffon {

inline Tail other(Tail tail) { return tail == Tail::kLower ? Tail::kUpper : Tail::kLower; }

// log(1 - exp(x))
inline Dual log_complement(Dual x) {
  return chain(log_complement(x.value), -1 / std::expm1(-x.value), x);
}

// For finite positive x and shapes.
Dual log_incomplete_gamma(Dual x, Dual shape, Tail tail);

// y is 1 - x, which the caller can often form without cancellation.
Dual log_incomplete_beta(Dual x, Dual y, Dual a, Dual b, Tail tail);

}  // namespace buffon
