#include "markov/sampler.h"

#include <algorithm>

namespace buffon {

StateSampler::StateSampler(const Matrix& matrix) : matrix_(matrix), row_starts_{0} {
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    double below = 0;
    for (std::size_t to = 0; to < matrix.columns(); ++to) {
      if (matrix[row][to] > 0) moves_.push_back({below, to});
      below += matrix[row][to];
    }
    row_starts_.push_back(moves_.size());
    for (int cell = 0; cell < kCells; ++cell) {
      const std::size_t first = search(row, static_cast<double>(cell) / kCells);
      const std::size_t last = search(row, static_cast<double>(cell + 1) / kCells);
      guide_.push_back(first == last ? static_cast<int>(first) : -1);
    }
  }
}

// A binary search without branches, because the processor could not predict a branch on u.
std::size_t StateSampler::search(std::size_t row, double u) const {
  const Move* move = &moves_[row_starts_[row]];
  for (std::size_t size = row_starts_[row + 1] - row_starts_[row]; size > 1; size -= size / 2) {
    move += static_cast<std::size_t>(move[size / 2].below <= u) * (size / 2);
  }
  return move->to;
}

StateSampler::Pair StateSampler::next(Pair rows, Coupling coupling, Stream& stream) const {
  const double u = stream.uniform();
  const std::size_t first = next(rows.first, u);
  if (rows.first == rows.second) return {first, first};
  if (coupling == Coupling::kCommon) return {first, next(rows.second, u)};
  if (coupling == Coupling::kIndependent) return {first, next(rows.second, stream.uniform())};
  // Maximal coupling: the second chain takes the first one's state as often as its row allows.
  const bool meets = stream.uniform() * matrix_[rows.first][first] < matrix_[rows.second][first];
  return {first, meets ? first : next_in_excess(rows, stream.uniform())};
}

// A draw from the part of the second row that exceeds the first.
std::size_t StateSampler::next_in_excess(Pair rows, double u) const {
  const auto excess = [&](const Move& move) {
    return std::max(matrix_[rows.second][move.to] - matrix_[rows.first][move.to], 0.0);
  };
  const Move* const first = &moves_[row_starts_[rows.second]];
  const Move* const last = &moves_[row_starts_[rows.second + 1] - 1];
  double left = 0;
  for (const Move* move = first; move <= last; ++move) left += excess(*move);
  left *= u;
  const Move* move = first;
  for (; move < last; ++move) {
    left -= excess(*move);
    if (left < 0) break;
  }
  return move->to;
}

}  // namespace buffon
