#pragma once

#include "integrate/design.h"
#include "integrate/scramble.h"
#include "parallel/runner.h"

namespace buffon::integrate {

// The first `size` points of Halton's or Sobol's sequence, scrambled.
class Sequence : public Design {
 public:
  Sequence(Method method, std::size_t dimension, std::uint64_t size);

  void restart(Stream& stream) override;
  void fill(draw::Source& source, std::uint64_t first, std::size_t count, double* u) override;

 private:
  struct Axis {
    std::vector<std::uint64_t> directions;  // empty for Halton's
    Scramble scramble;
  };

  std::vector<Axis> axes_;
  std::vector<std::uint64_t> digits_;
};

// Fills an n x dimension matrix, for n below 2^31. With one key, a longer or wider matrix begins
// with a smaller one. A null key leaves the points unscrambled.
void write_sequence(Method method, std::size_t n, std::size_t dimension, const Key* key,
                    Runner& runner, double* out);

}  // namespace buffon::integrate
