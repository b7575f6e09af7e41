#include "draw/source.h"

#include <algorithm>
#include <array>

#include "draw/arrays.h"
#include "random/variates.h"

namespace buffon::draw {
namespace {

// Serves any count by a `fill` that writes only whole vectors.
template <typename Fill>
void fill_whole_vectors(double* out, std::size_t count, Fill fill) {
  const std::size_t whole = count - count % kWidestVector;
  fill(out, whole);
  if (whole == count) return;
  std::array<double, kWidestVector> last{};
  fill(last.data(), last.size());
  std::copy_n(last.begin(), count - whole, out + whole);
}

// The SIMD form of Stream's ziggurat. `finish` handles the few points outside their layer's core.
template <typename Finish>
void fill_by_ziggurat(WideStream& wide, const Ziggurat& layers, bool is_signed, double* out,
                      std::size_t count, Finish finish) {
  constexpr std::size_t kChunk = 512;
  std::array<ZigguratMiss, kChunk + 1> misses;
  fill_whole_vectors(out, count, [&](double* to, std::size_t size) {
    for (std::size_t done = 0; done < size; done += kChunk) {
      double* chunk = to + done;
      const std::size_t missed = wide.fill_ziggurat(layers, is_signed, chunk,
                                                    std::min(kChunk, size - done), misses.data());
      std::for_each_n(misses.begin(), missed, [&](const ZigguratMiss& miss) {
        chunk[miss.position] = finish(miss.layer, chunk[miss.position]);
      });
    }
  });
}

}  // namespace

void Source::uniforms(double* out, std::size_t count) {
  fill_whole_vectors(out, count,
                     [&](double* to, std::size_t size) { wide_.fill_uniform(to, size); });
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

// As GammaSampler::raised_draw(), with the first proposals drawn as a batch.
void Source::raised_gammas(double shape, double* out, std::size_t count) {
  const GammaSampler gamma(shape);
  Numbers u(count);
  normals(out, count);
  uniforms(u.data(), count);
  for (std::size_t i = 0; i < count; ++i)
    out[i] = gamma.accepts(out[i], u[i]) ? gamma.proposal(out[i]) : gamma.raised_draw(stream_);
}

void Source::log_gammas(double shape, double* out, std::size_t count) {
  raised_gammas(shape, out, count);
  map_kernel("log", out, count, out);
  if (shape >= 1) return;
  // A Gamma(shape + 1) times exp(-E / shape), for an exponential E, is a Gamma(shape).
  Numbers e(count);
  exponentials(e.data(), count);
  kernels().add_multiple(-1 / shape, e.data(), out, count);
}

void Source::gammas(double shape, double* out, std::size_t count) {
  if (shape < 1) {
    log_gammas(shape, out, count);
    map_kernel("exp", out, count, out);
  } else {
    raised_gammas(shape, out, count);
  }
}

void Source::student_factors(double df, double* out, std::size_t count) {
  if (df < 2) {
    log_gammas(df / 2, out, count);
    kernels().shift_and_scale(std::log(df / 2) / 2, -0.5, out, count);
    map_kernel("exp", out, count, out);
  } else {
    gammas(df / 2, out, count);
    for (std::size_t i = 0; i < count; ++i) out[i] = df / 2 / out[i];
    map_kernel("sqrt", out, count, out);
  }
}

void Source::students(double df, double ncp, double* out, std::size_t count) {
  Numbers factors(count);
  normals(out, count);
  student_factors(df, factors.data(), count);
  for (std::size_t i = 0; i < count; ++i) out[i] = (out[i] + ncp) * factors[i];
}

}  // namespace buffon::draw
