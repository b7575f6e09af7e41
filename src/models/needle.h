// Buffon's needle and its variations.
#pragma once

#include <vector>

#include "parallel/runner.h"
#include "random/stream.h"

namespace buffon::models {

struct Needle {
  double length;
  std::vector<double> spacings;  // of the horizontal lines, and of any vertical ones
  bool is_cross;
};

struct Throws {
  // Totals for each block of throws. `squares` sums the squared number of crossings of a throw.
  std::vector<double> count, hits, crossings, squares;
  // The first few throws, for plots. Each has x and y of its centre within the cell, x and y of its
  // direction, and its number of crossings.
  std::vector<double> first;
};

Throws throw_needles(const Needle& needle, std::size_t n, const Key& key, Runner& runner);

}  // namespace buffon::models
