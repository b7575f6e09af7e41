#include "draw/source.h"

#include <algorithm>
#include <array>

namespace buffon::draw {
namespace {

// The ziggurat of Stream, by SIMD. `settle` deals with the few points outside their layer's core.
template <typename Settle>
void fill_by_ziggurat(WideStream& wide, const Ziggurat& layers, bool is_signed, double* out,
                      std::size_t count, Settle settle) {
  constexpr std::size_t kChunk = 512;
  std::array<ZigguratMiss, kChunk + 1> misses;
  const auto fill = [&](double* to, std::size_t size) {
    const std::size_t missed = wide.fill_ziggurat(layers, is_signed, to, size, misses.data());
    std::for_each_n(misses.begin(), missed, [&](const ZigguratMiss& miss) {
      to[miss.position] = settle(miss.layer, to[miss.position]);
    });
  };
  const std::size_t whole = count - count % kWidestVector;
  for (std::size_t done = 0; done < whole; done += kChunk) {
    fill(out + done, std::min(kChunk, whole - done));
  }
  if (whole == count) return;
  std::array<double, kWidestVector> last{};
  fill(last.data(), last.size());
  std::copy_n(last.begin(), count - whole, out + whole);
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
  fill_by_ziggurat(wide_, kNormalZiggurat, true, out, count, [&](std::size_t layer, double x) {
    return std::copysign(stream_.half_normal_beyond_core(layer, std::fabs(x)), x);
  });
}

void Source::exponentials(double* out, std::size_t count) {
  fill_by_ziggurat(
      wide_, kExponentialZiggurat, false, out, count,
      [&](std::size_t layer, double x) { return stream_.exponential_beyond_core(layer, x); });
}

}  // namespace buffon::draw
