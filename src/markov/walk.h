// Simulation of one chain, and of two that are coupled.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "linalg/matrix.h"
#include "random/stream.h"

namespace buffon {

enum class Coupling { kMaximal, kIndependent, kCommon };

// Draws states from the rows of a matrix of laws: the transitions, then any starting laws.
class Walk {
 public:
  using Pair = std::pair<std::size_t, std::size_t>;

  explicit Walk(const Matrix& laws);

  // By inversion. The search has no branch that depends on u, as none could be predicted.
  std::size_t next(std::size_t row, double u) const {
    const Move* move = &moves_[starts_[row]];
    for (std::size_t size = starts_[row + 1] - starts_[row]; size > 1; size -= size / 2) {
      move += static_cast<std::size_t>(move[size / 2].below <= u) * (size / 2);
    }
    return move->to;
  }

  // Each of the two follows its own row. Once equal, they stay so.
  Pair next(Pair rows, Coupling coupling, Stream& stream) const;

 private:
  struct Move {
    double below;  // the probability of the moves before it
    std::size_t to;
  };

  std::size_t next_in_excess(Pair rows, double u) const;

  const Matrix& laws_;
  std::vector<Move> moves_;  // the possible ones, row after row
  std::vector<std::size_t> starts_;
};

}  // namespace buffon
