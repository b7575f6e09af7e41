#include "draw/arrays.h"

#include <algorithm>
#include <array>
#include <cstdio>

#include "math/numbers.h"
#include "simd/kernels.h"

namespace buffon::draw {

void map_kernel(std::string_view operation, const double* x, std::size_t count, double* out,
                std::initializer_list<double> constants) {
  const auto kernel = kernels().find(operation)->value;
  std::array<Span, 1 + kMaxOperands> spans{};
  const auto run = [&](const double* from, std::size_t size, double* to) {
    spans[0] = {to, Span::Kind::kTile};
    spans[1] = {const_cast<double*>(from), Span::Kind::kTile};
    kernel(spans.data(), 0, size);
  };
  for (std::size_t k = 0; k < constants.size(); ++k) {
    spans.at(2 + k) = {const_cast<double*>(constants.begin() + k), Span::Kind::kScalar};
  }
  const std::size_t whole = count - count % kWidestVector;
  run(x, whole, out);
  if (whole == count) return;
  std::array<double, kWidestVector> last{};
  last.fill(x[whole]);
  std::copy(x + whole, x + count, last.begin());
  run(last.data(), last.size(), last.data());
  std::copy_n(last.begin(), count - whole, out + whole);
}

Numbers point_at(const double* points, std::size_t count, std::size_t dimension, std::size_t i) {
  Numbers point(dimension);
  for (std::size_t j = 0; j < dimension; ++j) point[j] = points[j * count + i];
  return point;
}

void copy_points(const double* points, std::size_t count, std::size_t dimension, double* to,
                 std::size_t rows) {
  for (std::size_t j = 0; j < dimension; ++j) std::copy_n(points + j * count, count, to + j * rows);
}

Numbers gather_points(const double* points, std::size_t count, std::size_t dimension,
                      const Indices& chosen) {
  Numbers gathered(chosen.size() * dimension);
  double* next = gathered.data();
  for (std::size_t j = 0; j < dimension; ++j) {
    for (const std::size_t i : chosen) *next++ = points[j * count + i];
  }
  return gathered;
}

void evaluate_chosen(const BatchFunction& function, const double* points, std::size_t count,
                     std::size_t dimension, const Indices& chosen, double* out) {
  const std::size_t size = chosen.size();
  Numbers values(size);
  if (size > 0)
    function(gather_points(points, count, dimension, chosen).data(), size, values.data());
  std::fill_n(out, count, -kInfinity);
  for (std::size_t k = 0; k < size; ++k) out[chosen[k]] = values[k];
}

double log_sum(double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return a + b;
  const double larger = std::max(a, b);
  return std::isinf(larger) ? larger : larger + std::log1p(std::exp(-std::fabs(a - b)));
}

std::string describe(double x) {
  if (!std::isfinite(x)) return std::isnan(x) ? "NaN" : x > 0 ? "Inf" : "-Inf";
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.7g", x);
  return text.data();
}

std::string describe(const Numbers& point) {
  constexpr std::size_t kMaxShown = 8;
  std::string text = "(";
  for (std::size_t j = 0; j < std::min(point.size(), kMaxShown); ++j) {
    text += (j > 0 ? ", " : "") + describe(point[j]);
  }
  return text + (point.size() > kMaxShown ? ", ...)" : ")");
}

Failure failure_at(const char* kind, const Numbers& point, std::string problem) {
  return {kind, problem.replace(problem.rfind("{}"), 2, describe(point)), point};
}

}  // namespace buffon::draw
