// The spectral test of Coveyou and MacPherson (1967).
#pragma once

#include <map>
#include <vector>

#include "rng/generator.h"

namespace buffon::rng {

// Of all the families of parallel hyperplanes that cover the tuples, the one with the widest gaps.
struct Hyperplanes {
  std::vector<double> normal;  // whole numbers; the gap is one over its length
  double count;                // how many of them cut the unit cube
};

// The hyperplanes of a linear congruential generator, by dimension from 2 to `max_dimension`.
std::map<int, Hyperplanes> spectral_test(const Generator& generator, int max_dimension);

}  // namespace buffon::rng
