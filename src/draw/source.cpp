#include "draw/source.h"

#include <algorithm>
#include <array>

namespace buffon::draw {

void Source::uniforms(double* out, std::size_t count) {
  const std::size_t whole = count - count % kWidestVector;
  wide_.fill_uniform(out, whole);
  if (whole == count) return;
  std::array<double, kWidestVector> last{};
  wide_.fill_uniform(last.data(), last.size());
  std::copy_n(last.begin(), count - whole, out + whole);
}

void Source::normals(double* out, std::size_t count) {
  fill(out, count, [](Stream& stream) { return stream.normal(); });
}

void Source::exponentials(double* out, std::size_t count) {
  fill(out, count, [](Stream& stream) { return stream.exponential(); });
}

}  // namespace buffon::draw
