#include "models/needle.h"

#include <array>

#include "parallel/blocks.h"

namespace buffon::models {
namespace {

constexpr std::size_t kMaxBlocks = 1000;
constexpr std::size_t kThrowsShown = 300;
constexpr std::size_t kFields = 5;

// Doubling the angle of a random point in a half disc gives a uniform direction without using pi.
std::array<double, 2> draw_direction(Stream& stream) {
  while (true) {
    const double x = 2 * stream.uniform() - 1;
    const double y = stream.uniform();
    const double square = x * x + y * y;
    if (square < 1) return {(x * x - y * y) / square, 2 * x * y / square};
  }
}

// Counts the integers within `reach` of `centre`, which is between 0 and 1.
double lines_within(double centre, double reach) {
  return static_cast<double>(static_cast<std::int64_t>(reach + centre) +
                             static_cast<std::int64_t>(reach + (1 - centre)));
}

}  // namespace

Throws throw_needles(const Needle& needle, std::size_t n, const Key& key, Runner& runner) {
  const std::size_t block_size = block_count(n, kMaxBlocks);
  const std::vector<double> zeros(block_count(n, block_size));
  Throws throws{zeros, zeros, zeros, zeros,
                std::vector<double>(kFields * std::min(n, kThrowsShown))};
  for_each_block(runner, n, block_size, [&](const Block& block, Worker& worker) {
    Stream stream(key, block.index);
    double hits = 0, sum = 0, squares = 0;
    // Half the needle's length, in units of each axis's spacing.
    const std::array<double, 2> half{needle.length / needle.spacings.front() / 2,
                                     needle.length / needle.spacings.back() / 2};
    for (std::size_t i = block.start, end = i + block.size; i < end; ++i) {
      if (i % 4096 == 0) worker.check();
      const std::array<double, 2> direction = draw_direction(stream);
      const std::array<double, 2> centre{stream.uniform(), stream.uniform()};
      double crossings = 0;
      for (std::size_t axis = 0; axis < needle.spacings.size(); ++axis) {
        crossings += lines_within(centre[axis], half[axis] * std::fabs(direction[axis]));
        if (!needle.is_cross) continue;
        crossings += lines_within(centre[axis], half[axis] * std::fabs(direction[1 - axis]));
      }
      hits += std::min(crossings, 1.0);
      sum += crossings;
      squares += crossings * crossings;
      if (i >= kThrowsShown) continue;
      const std::array<double, kFields> shown{centre[1], centre[0], direction[1], direction[0],
                                              crossings};
      std::copy(shown.begin(), shown.end(), &throws.first[kFields * i]);
    }
    throws.count[block.index] = static_cast<double>(block.size);
    throws.hits[block.index] = hits;
    throws.crossings[block.index] = sum;
    throws.squares[block.index] = squares;
  });
  return throws;
}

}  // namespace buffon::models
