#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "random/xoshiro.h"
#include "random/ziggurat.h"

namespace buffon {

// The output function of SplitMix64 (Steele, Lea and Flood 2014), a bijection.
inline std::uint64_t mix_bits(std::uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

// Each call from R takes one key from R's generator, and derives all of its streams from it.
using Key = std::array<std::uint64_t, 2>;

// The random numbers of one chain, block or replicate.
class Stream {
 public:
  using State = std::array<std::uint64_t, 4>;

  Stream(const Key& key, std::uint64_t index);
  explicit Stream(const State& state) : state_(state) {}

  const State& state() const { return state_; }

  std::uint64_t bits() {
    std::uint64_t result = 0;
    xoshiro_next(state_.data(), result);
    return result;
  }

  // Strictly between 0 and 1.
  double uniform() { return to_unit(bits()); }

  // The layer, the sign and the abscissa come from separate bits, so they are independent.
  double normal() {
    const std::uint64_t word = bits();
    const std::size_t layer = word % Ziggurat::kLayers;
    double x = to_unit(word) * kNormalZiggurat.edge[layer];
    if (x >= kNormalZiggurat.edge[layer + 1]) x = half_normal_beyond_core(layer, x);
    return std::copysign(x, 0.5 - static_cast<double>((word / Ziggurat::kLayers) % 2));
  }

  double exponential() {
    const std::uint64_t word = bits();
    const std::size_t layer = word % Ziggurat::kLayers;
    const double x = to_unit(word) * kExponentialZiggurat.edge[layer];
    return x < kExponentialZiggurat.edge[layer + 1] ? x : exponential_beyond_core(layer, x);
  }

  // These finish a draw whose point x lies outside the core of its layer.
  double half_normal_beyond_core(std::size_t layer, double x);
  double exponential_beyond_core(std::size_t layer, double x);

 private:
  // The middle of one of 2^52 equal cells.
  static double to_unit(std::uint64_t word) {
    return (static_cast<double>(static_cast<std::int64_t>(word >> 12)) + 0.5) * 0x1p-52;
  }

  double height_in(const Ziggurat& layers, std::size_t layer);

  State state_;
};

}  // namespace buffon
