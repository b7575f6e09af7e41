// Simulation of one chain, and of two that are coupled.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "linalg/matrix.h"
#include "random/stream.h"

namespace buffon {

enum class Coupling { kMaximal, kIndependent, kCommon };

// Draws states from the rows of a matrix. Each row is a distribution over the states.
class StateSampler {
 public:
  using Pair = std::pair<std::size_t, std::size_t>;

  explicit StateSampler(const Matrix& matrix);

  // Inverts the row at u. Most cells of the guide table hold a single state, and need no search.
  std::size_t next(std::size_t row, double u) const {
    const int state = guide_[row * kCells + static_cast<int>(u * kCells)];
    return state >= 0 ? state : search(row, u);
  }

  // One step of two coupled chains, each from its own row. Chains that have met move together.
  Pair next(Pair rows, Coupling coupling, Stream& stream) const;

 private:
  static constexpr int kCells = 256;

  struct Move {
    double below;  // the probability of the moves before it
    std::size_t to;
  };

  std::size_t search(std::size_t row, double u) const;
  std::size_t next_in_excess(Pair rows, double u) const;

  const Matrix& matrix_;
  std::vector<Move> moves_;  // those of positive probability, row after row
  std::vector<std::size_t> row_starts_;
  std::vector<int> guide_;  // the state of each row and cell, or -1 if the cell has several
};

}  // namespace buffon
