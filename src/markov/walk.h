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

  // By inversion. Most cells of the unit interval lead to one state only, and need no search.
  std::size_t next(std::size_t row, double u) const {
    const int sure = sure_states_[row * kCells + static_cast<int>(u * kCells)];
    return sure >= 0 ? sure : search(row, u);
  }

  // Each of the two follows its own row. Once equal, they stay so.
  Pair next(Pair rows, Coupling coupling, Stream& stream) const;

 private:
  static constexpr int kCells = 256;

  struct Move {
    double below;  // the probability of the moves before it
    std::size_t to;
  };

  std::size_t search(std::size_t row, double u) const;
  std::size_t next_in_excess(Pair rows, double u) const;

  const Matrix& laws_;
  std::vector<Move> moves_;  // the possible ones, row after row
  std::vector<std::size_t> starts_;
  std::vector<int> sure_states_;  // for each row and cell; -1 where there is a choice
};

}  // namespace buffon
