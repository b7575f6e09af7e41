// Splits work into blocks whose size does not depend on the number of threads. Each block can then
// have its own random stream, and the result is the same on any number of threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "parallel/runner.h"

namespace buffon {

struct Block {
  std::size_t index;
  std::size_t start;
  std::size_t size;
};

inline std::size_t block_count(std::size_t n, std::size_t block_size) {
  return (n + block_size - 1) / block_size;
}

// The number of points in a batch, which should fit in the processor's L1 cache.
inline std::size_t batch_size(std::size_t dimension) {
  return std::clamp<std::size_t>(4096 / dimension / 64 * 64, 64, 1024);
}

// Runs `body(state, block, worker)` on the blocks of n items. `make(worker)` returns a pointer to
// the state that a thread keeps between its blocks.
template <typename Make, typename Body>
void for_each_block(Runner& runner, std::size_t n, std::size_t block_size, Make make, Body body) {
  const std::size_t blocks = block_count(n, block_size);
  std::vector<decltype(make(std::declval<Worker&>()))> states(runner.workers(blocks));
  runner.run(blocks, n, [&](std::size_t index, Worker& worker) {
    auto& state = states[worker.index()];
    if (!state) state = make(worker);
    const Block block{index, index * block_size, std::min(block_size, n - index * block_size)};
    body(*state, block, worker);
    worker.advance(block.size);
  });
}

// The same for work that keeps no state: `body(block, worker)`.
template <typename Body>
void for_each_block(Runner& runner, std::size_t n, std::size_t block_size, Body body) {
  for_each_block(
      runner, n, block_size, [](Worker& worker) { return &worker; },
      [&](Worker&, const Block& block, Worker& worker) { body(block, worker); });
}

// Runs `body(start, count)` on the batches of a block.
template <typename Body>
void for_each_batch(const Block& block, std::size_t batch, Worker& worker, Body body) {
  for (std::size_t done = 0; done < block.size; done += batch) {
    if (done > 0) worker.check();
    body(block.start + done, std::min(batch, block.size - done));
  }
}

}  // namespace buffon
