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
  // For each block of throws: their number, the hits, the crossings and their squares.
  std::vector<double> tallies;
  // For each of the first few: the centre within its cell, the direction, and the crossings.
  std::vector<double> first;
};

Throws throw_needles(const Needle& needle, std::size_t n, const Key& key, Runner& runner);

}  // namespace buffon::models
