#pragma once

#include "integrate/design.h"
#include "parallel/runner.h"

namespace buffon::integrate {

// The first `size` points of Halton's or Sobol's sequence, scrambled.
std::unique_ptr<Design> make_sequence(Method method, std::size_t dimension, std::uint64_t size);

// Fills an n x dimension matrix, for n below 2^31. For the same key, a smaller matrix is the top
// left corner of a larger one. A null key leaves the points unscrambled.
void write_sequence(Method method, std::size_t n, std::size_t dimension, const Key* key,
                    Runner& runner, double* out);

}  // namespace buffon::integrate
