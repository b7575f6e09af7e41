// The scalar counterpart of vector-math.h, so that the same operations compile for single numbers.
#pragma once

#include "simd/prelude.h"

#define BUFFON_PATH scalar

namespace buffon::scalar {

using Real = double;
constexpr std::size_t kWidth = 1;

template <typename Vector>
struct VectorPair {
  Vector first;
  Vector second;
};

using std::abs;
using std::cos;
using std::exp;
using std::expm1;
using std::floor;
using std::log;
using std::log1p;
using std::sin;
using std::sqrt;

inline Real splat(double x) { return x; }
inline Real rounded(Real x) { return x; }  // see math/unfused.h
inline Real with_sign_of(Real x, Real sign) { return std::copysign(x, sign); }
inline Real round(Real x) { return std::rint(x); }
inline Real pow(Real x, Real y) { return power_as_in_r(x, y); }

inline bool all_between(Real x, double low, double high) { return x >= low && x <= high; }

template <typename Exact, typename... Reals>
inline Real fix_outside(Real result, Real test, double low, double high, Exact exact,
                        Reals... arguments) {
  return all_between(test, low, high) ? result : exact(arguments...);
}

}  // namespace buffon::scalar
