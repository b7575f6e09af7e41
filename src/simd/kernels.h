// Array kernels. A "path" is the set of them compiled for one instruction set, such as AVX2.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// On Windows, an older GCC writes unwind tables that cannot hold AVX-512 (GCC bug 65782).
#if defined(__x86_64__) && (!defined(_WIN32) || defined(__clang__) || __GNUC__ >= 10)
#define BUFFON_WIDE_PATHS
#endif

namespace buffon {

// The number of doubles in the widest vector. An elementwise kernel rounds its count up to whole
// vectors, so the arrays that it reads and writes must be padded() in length.
constexpr std::size_t kWidestVector = 8;
constexpr std::size_t kMaxOperands = 4;

constexpr std::size_t padded(std::size_t count) {
  return (count + kWidestVector - 1) / kWidestVector * kWidestVector;
}

// An operand or the result of a kernel. Its kind says where the elements from `start` on are.
struct Span {
  enum class Kind {
    kScalar,  // one number stands for all
    kTile,    // at the front of a buffer that every tile reuses
    kWhole    // at their place in the whole vector
  };

  double* data;
  Kind kind;

  bool is_scalar() const { return kind == Kind::kScalar; }
  double* from(std::size_t start) const { return kind == Kind::kWhole ? data + start : data; }
};

// Some rows of a matrix that is stored by columns.
struct Columns {
  const double* data;
  std::size_t stride;
  std::size_t count;

  Columns from(std::size_t row) const { return {data + row, stride, count}; }
  const double* column(std::size_t k) const { return data + k * stride; }
};

// Writes spans[0] from the spans after it.
using SimdKernel = void (*)(const Span* spans, std::size_t start, std::size_t count);

struct ElementwiseKernels {
  std::string_view name;
  // Spans: result, operands.
  SimdKernel value;
  // Adds the results to the number at spans[0]. It is null unless the operation is Cheap.
  SimdKernel add_up;
  // For each differentiable operand, adjoint = prior + seed * derivative, where zero times anything
  // is zero. Spans: adjoint, prior, seed, result, operands.
  std::array<SimdKernel, kMaxOperands> backward;
};

// Eight xoshiro256++ generators side by side: words[w][lane].
struct WideState {
  alignas(64) std::uint64_t words[4][kWidestVector];
};

struct ZigguratMiss {
  std::uint32_t position;
  std::uint32_t layer;
};

struct Kernels {
  const ElementwiseKernels* elementwise;
  std::size_t elementwise_count;

  // Writes padded(count) numbers, the same on every path.
  void (*fill_uniform)(WideState& state, double* out, std::size_t count);

  // Writes `count` points of the ziggurat with these edges, the same on every path. `count` is a
  // multiple of eight. Lists the points outside the core of their layer, and returns their number.
  std::size_t (*fill_ziggurat)(WideState& state, const double* edges, bool is_signed, double* out,
                               std::size_t count, ZigguratMiss* misses);

  // These need no padding. combine() multiplies the matrix by the weights.
  void (*combine)(const Columns& matrix, const double* weights, double* out, std::size_t rows);
  double (*sum)(const double* x, std::size_t count);
  double (*sum_squares)(const double* x, double centre, std::size_t count);
  double (*dot)(const double* x, const double* y, std::size_t count);
  void (*add_multiple)(double factor, const double* x, double* y, std::size_t count);
  void (*shift_and_scale)(double shift, double scale, double* x, std::size_t count);

  // For algorithms that apply a kernel directly. It returns null if there is no SIMD form.
  const ElementwiseKernels* find(std::string_view name) const;
};

// The kernels of the chosen path.
const Kernels& kernels();

// The paths that this processor can run, widest first.
std::vector<std::string> simd_paths();

// Chooses and names the path in BUFFON_SIMD, or else the widest. Call it only between runs.
std::string choose_simd_path();

}  // namespace buffon
