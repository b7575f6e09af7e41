#include "models/needle.h"

#include <array>

#include "parallel/blocks.h"

namespace buffon::models {
namespace {

constexpr std::size_t kMaxBlocks = 1000;
constexpr std::size_t kThrowsShown = 300;
constexpr std::size_t kTallies = 4;
constexpr std::size_t kFields = 5;

// Twice the angle of a point in a disc: a uniform direction, found with no knowledge of pi.
std::array<double, 2> draw_direction(Stream& stream) {
  while (true) {
    const double x = 2 * stream.uniform() - 1;
    const double y = stream.uniform();
    const double square = x * x + y * y;
    if (square < 1) return {(x * x - y * y) / square, 2 * x * y / square};
  }
}

// The whole numbers within `reach` of a centre between 0 and 1.
double lines_within(double centre, double reach) {
  return static_cast<double>(static_cast<std::int64_t>(reach + centre) +
                             static_cast<std::int64_t>(reach + (1 - centre)));
}

}  // namespace

Throws throw_needles(const Needle& needle, std::size_t n, const Key& key, Runner& runner) {
  const std::size_t in_block = block_count(n, kMaxBlocks);
  const std::size_t blocks = block_count(n, in_block);
  Throws throws{std::vector<double>(kTallies * blocks),
                std::vector<double>(kFields * std::min(n, kThrowsShown))};
  runner.run(blocks, n, [&](std::size_t block, Worker& worker) {
    Stream stream(key, block);
    const std::size_t start = block * in_block;
    const std::size_t count = std::min(in_block, n - start);
    std::array<double, kTallies> tally{static_cast<double>(count)};
    for (std::size_t i = start; i < start + count; ++i) {
      if (i % 4096 == 0) worker.check();
      const std::array<double, 2> direction = draw_direction(stream);
      const std::array<double, 2> centre{stream.uniform(), stream.uniform()};
      double crossings = 0;
      for (std::size_t axis = 0; axis < needle.spacings.size(); ++axis) {
        const double half = needle.length / needle.spacings[axis] / 2;
        crossings += lines_within(centre[axis], half * std::fabs(direction[axis]));
        if (!needle.is_cross) continue;
        crossings += lines_within(centre[axis], half * std::fabs(direction[1 - axis]));
      }
      tally[1] += std::min(crossings, 1.0);
      tally[2] += crossings;
      tally[3] += crossings * crossings;
      if (i >= kThrowsShown) continue;
      const std::array<double, kFields> shown{centre[1], centre[0], direction[1], direction[0],
                                              crossings};
      std::copy(shown.begin(), shown.end(), &throws.first[kFields * i]);
    }
    std::copy(tally.begin(), tally.end(), &throws.tallies[kTallies * block]);
    worker.advance(count);
  });
  return throws;
}

}  // namespace buffon::models
