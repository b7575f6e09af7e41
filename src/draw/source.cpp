#include "draw/source.h"

#include <algorithm>
#include <array>

namespace buffon::draw {
namespace {

constexpr std::size_t kChunk = 512;
constexpr std::size_t kLayersInUniform = 4;
constexpr double kLayerChoices = 0x1p32;  // the 256 layers, to that power

// The ziggurat of Stream, with its uniforms made beforehand by SIMD. `place` maps a uniform to a
// share of a layer's width, and `settle` deals with the few points outside their layer's core.
template <typename Place, typename Settle>
void fill_by_ziggurat(Source& source, const Ziggurat& layers, double* out, std::size_t count,
                      Place place, Settle settle) {
  std::array<double, kChunk / kLayersInUniform> choices;
  std::array<std::uint8_t, kChunk> layer_of;
  for (std::size_t done = 0; done < count; done += kChunk, out += kChunk) {
    const std::size_t size = std::min(kChunk, count - done);
    const std::size_t groups = (size + kLayersInUniform - 1) / kLayersInUniform;
    source.uniforms(out, size);
    source.uniforms(choices.data(), groups);
    for (std::size_t group = 0; group < groups; ++group) {
      const auto bits = static_cast<std::int64_t>(choices[group] * kLayerChoices);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kLayersInUniform; ++k) {
        layer_of[group * kLayersInUniform + k] = static_cast<std::uint8_t>(bits >> (8 * k));
      }
    }
#pragma GCC unroll 4
    for (std::size_t i = 0; i < size; ++i) {
      const std::size_t layer = layer_of[i];
      const double x = place(out[i]) * layers.edge[layer];
      out[i] = __builtin_expect(std::fabs(x) < layers.edge[layer + 1], 1) ? x : settle(layer, x);
    }
  }
}

}  // namespace

void Source::uniforms(double* out, std::size_t count) {
  const std::size_t whole = count - count % kWidestVector;
  wide_.fill_uniform(out, whole);
  if (whole == count) return;
  std::array<double, kWidestVector> last{};
  wide_.fill_uniform(last.data(), last.size());
  std::copy_n(last.begin(), count - whole, out + whole);
}

void Source::normals(double* out, std::size_t count) {
  fill_by_ziggurat(
      *this, kNormalZiggurat, out, count, [](double u) { return 2 * u - 1; },
      [&](std::size_t layer, double x) {
        return std::copysign(stream_.half_normal_beyond_core(layer, std::fabs(x)), x);
      });
}

void Source::exponentials(double* out, std::size_t count) {
  fill_by_ziggurat(
      *this, kExponentialZiggurat, out, count, [](double u) { return u; },
      [&](std::size_t layer, double x) { return stream_.exponential_beyond_core(layer, x); });
}

}  // namespace buffon::draw
