// The layers of Marsaglia and Tsang's (2000) ziggurat method.
#pragma once

#include <array>
#include <cstddef>

namespace buffon {

// Boxes of equal area that cover a decreasing density. Layer i spans (0, edge[i]) and the heights
// from height[i] to height[i + 1]. Layer 0 stands for the base and the tail beyond edge[1].
struct Ziggurat {
  static constexpr int kLayerBits = 10;
  static constexpr std::size_t kLayers = std::size_t{1} << kLayerBits;
  std::array<double, kLayers + 1> edge;
  std::array<double, kLayers + 1> height;
};

extern const Ziggurat kNormalZiggurat;       // under exp(-x^2 / 2)
extern const Ziggurat kExponentialZiggurat;  // under exp(-x)

}  // namespace buffon
