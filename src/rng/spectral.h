// The spectral test of Coveyou and MacPherson (1967).
#pragma once

#include <cstddef>
#include <vector>

#include "rng/generator.h"

namespace buffon::rng {

// The family of parallel hyperplanes, of all that hold every tuple, with the widest gaps.
struct Hyperplanes {
  std::vector<double> normal;  // whole numbers; the gap is one over its length
  double count;                // how many of them cut the unit cube
};

// For a linear congruential generator, in each dimension from 2 to `most_dimensions`.
std::vector<Hyperplanes> spectral_test(const Generator& generator, std::size_t most_dimensions);

}  // namespace buffon::rng
