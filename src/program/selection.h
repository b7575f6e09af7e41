// Hoare's selection algorithm (quickselect), for several ranks at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace buffon {
namespace selection {

// Moves the values that pass the test to the front. A branch here could not be predicted.
template <typename Test>
std::size_t partition(double* x, std::size_t begin, std::size_t end, Test passes) {
  std::size_t front = begin;
  for (std::size_t i = begin; i < end; ++i) {
    const double value = x[i];
    x[i] = x[front];
    x[front] = value;
    front += passes(value);
  }
  return front;
}

// A sort takes over after `rounds`, so no order of the values takes quadratic time.
inline void select_in(double* x, std::size_t begin, std::size_t end, const std::size_t* first,
                      const std::size_t* last, int rounds) {
  constexpr std::size_t kShortRange = 8;
  while (first != last) {
    const std::size_t size = end - begin;
    if (size <= kShortRange || rounds-- == 0) return std::sort(x + begin, x + end);
    const auto [low, high] = std::minmax(x[begin + size / 4], x[end - size / 4]);
    const double pivot = std::clamp(x[begin + size / 2], low, high);
    std::size_t split = partition(x, begin, end, [=](double value) { return value < pivot; });
    const bool is_min = split == begin;
    if (is_min) split = partition(x, begin, end, [=](double value) { return value <= pivot; });
    const std::size_t* later = std::lower_bound(first, last, split);
    if (!is_min) select_in(x, begin, split, first, later, rounds);
    begin = split;
    first = later;
  }
}

}  // namespace selection

// Rearranges `x`, which has no NaN, so that each of `ranks` holds what a sort would put there.
inline void select_ranks(double* x, std::size_t size, std::vector<std::size_t>& ranks) {
  constexpr int kMaxRounds = 64;
  std::sort(ranks.begin(), ranks.end());
  selection::select_in(x, 0, size, ranks.data(), ranks.data() + ranks.size(), kMaxRounds);
}

}  // namespace buffon
