#include "markov/walk.h"

#include <algorithm>

namespace buffon {

Walk::Walk(const Matrix& laws) : laws_(laws), starts_{0} {
  for (std::size_t row = 0; row < laws.rows(); ++row) {
    double below = 0;
    for (std::size_t to = 0; to < laws.columns(); ++to) {
      if (laws[row][to] > 0) moves_.push_back({below, to});
      below += laws[row][to];
    }
    starts_.push_back(moves_.size());
    for (int cell = 0; cell < kCells; ++cell) {
      const std::size_t first = search(row, static_cast<double>(cell) / kCells);
      const std::size_t last = search(row, static_cast<double>(cell + 1) / kCells);
      sure_states_.push_back(first == last ? static_cast<int>(first) : -1);
    }
  }
}

// No branch depends on u, as none could be predicted.
std::size_t Walk::search(std::size_t row, double u) const {
  const Move* move = &moves_[starts_[row]];
  for (std::size_t size = starts_[row + 1] - starts_[row]; size > 1; size -= size / 2) {
    move += static_cast<std::size_t>(move[size / 2].below <= u) * (size / 2);
  }
  return move->to;
}

Walk::Pair Walk::next(Pair rows, Coupling coupling, Stream& stream) const {
  const double u = stream.uniform();
  const std::size_t first = next(rows.first, u);
  if (rows.first == rows.second) return {first, first};
  if (coupling == Coupling::kCommon) return {first, next(rows.second, u)};
  if (coupling == Coupling::kIndependent) return {first, next(rows.second, stream.uniform())};
  // The second joins the first as often as its own law allows.
  const bool joins = stream.uniform() * laws_[rows.first][first] < laws_[rows.second][first];
  return {first, joins ? first : next_in_excess(rows, stream.uniform())};
}

// A draw from the part of the second row's law that exceeds the first's.
std::size_t Walk::next_in_excess(Pair rows, double u) const {
  const auto excess = [&](const Move& move) {
    return std::max(laws_[rows.second][move.to] - laws_[rows.first][move.to], 0.0);
  };
  const Move* const first = &moves_[starts_[rows.second]];
  const Move* const last = &moves_[starts_[rows.second + 1] - 1];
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
