#include "random/stream.h"

namespace buffon {
namespace {

constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15;

}  // namespace

// Streams of one key start from different states, scattered over a period of 2^256 - 1.
Stream::Stream(const Key& key, std::uint64_t index) : state_() {
  for (std::size_t word = 0; word < state_.size(); ++word) {
    const std::uint64_t counter = index * state_.size() + word + 1;
    state_[word] = mix_bits(mix_bits(key[0] + counter * kGoldenGamma) ^ key[1]);
  }
}

double Stream::height_in(const Ziggurat& layers, std::size_t layer) {
  return layers.height[layer] + uniform() * (layers.height[layer + 1] - layers.height[layer]);
}

double Stream::half_normal_beyond_core(std::size_t layer, double x) {
  if (layer > 0) {
    return height_in(kNormalZiggurat, layer) < std::exp(-x * x / 2) ? x : std::fabs(normal());
  }
  const double tail_start = kNormalZiggurat.edge[1];
  while (true) {
    const double excess = exponential() / tail_start;
    if (2 * exponential() > excess * excess) return tail_start + excess;
  }
}

double Stream::exponential_beyond_core(std::size_t layer, double x) {
  if (layer == 0) return kExponentialZiggurat.edge[1] + exponential();
  return height_in(kExponentialZiggurat, layer) < std::exp(-x) ? x : exponential();
}

}  // namespace buffon
