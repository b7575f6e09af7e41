#include "random/ziggurat.h"

#include <cmath>

namespace buffon {
namespace {

// The tails must start here for 1,024 layers of equal area to end exactly at the mode.
constexpr double kNormalTail = 4.03884984610950452;
constexpr double kExponentialTail = 9.25616454426554369;
constexpr double kRootHalfPi = 1.2533141373155003;

template <typename Density, typename Inverse>
Ziggurat stack_layers(double tail_start, double tail_area, Density density, Inverse inverse) {
  const double area = tail_start * density(tail_start) + tail_area;
  Ziggurat layers{};
  layers.edge[0] = area / density(tail_start);
  layers.edge[1] = tail_start;
  layers.height[1] = density(tail_start);
  for (std::size_t i = 2; i < Ziggurat::kLayers; ++i) {
    layers.height[i] = layers.height[i - 1] + area / layers.edge[i - 1];
    layers.edge[i] = inverse(layers.height[i]);
  }
  layers.height[Ziggurat::kLayers] = 1;
  return layers;
}

}  // namespace

const Ziggurat kNormalZiggurat = stack_layers(
    kNormalTail, std::erfc(kNormalTail / std::sqrt(2.0)) * kRootHalfPi,
    [](double x) { return std::exp(-x * x / 2); },
    [](double y) { return std::sqrt(-2 * std::log(y)); });

const Ziggurat kExponentialZiggurat = stack_layers(
    kExponentialTail, std::exp(-kExponentialTail), [](double x) { return std::exp(-x); },
    [](double y) { return -std::log(y); });

}  // namespace buffon
