#pragma once

#include <cstdint>
#include <vector>

#include "integrate/moments.h"
#include "program/target.h"

namespace buffon {

struct Box {
  std::vector<double> lower;
  std::vector<double> upper;
};

// Some of the points that a run visited and the values it found, for the check against R.
struct Visits {
  std::vector<double> points;
  std::vector<double> values;
};

struct PlainSample {
  Moments moments;
  Visits visits;
};

// The moments of a function's values at n uniform points of a box, in memory that does not grow
// with n. Throws a Failure of kind "not_finite" at the first value that is not.
PlainSample sample_uniformly(const UserFunction& function, const Box& box, std::uint64_t n,
                             const Key& key, Runner& runner);

}  // namespace buffon
