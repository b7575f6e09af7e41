// Builds one path's table of kernels.
#pragma once

// Each header needs those before it.
#include "simd/vector.h"

#include "simd/vector-math.h"

#include "simd/operations.h"

#include "simd/density-operations.h"
#include "simd/logic-operations.h"
#include "simd/loops.h"

#include "simd/random.h"

namespace buffon::BUFFON_PATH {

// Sums term(x[i], y[i]) in four vectors, so that additions overlap.
template <typename Term>
inline double sum_terms(Term term, const double* x, const double* y, std::size_t count) {
  double total = 0;
  std::size_t i = 0;
  if (count >= kWidth) {
    Real sums[4] = {};
    for (; i + 4 * kWidth <= count; i += 4 * kWidth) {
      sums[0] += term(load(x + i), load(y + i));
      sums[1] += term(load(x + i + kWidth), load(y + i + kWidth));
      sums[2] += term(load(x + i + 2 * kWidth), load(y + i + 2 * kWidth));
      sums[3] += term(load(x + i + 3 * kWidth), load(y + i + 3 * kWidth));
    }
    for (; i + kWidth <= count; i += kWidth) sums[0] += term(load(x + i), load(y + i));
    const Real lanes = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (std::size_t lane = 0; lane < kWidth; lane += 2) total += lanes[lane] + lanes[lane + 1];
  }
  for (; i < count; ++i) total += term(x[i], y[i]);
  return total;
}

struct FirstTerm {
  template <typename T>
  T operator()(T x, T) const {
    return x;
  }
};

struct ProductTerm {
  template <typename T>
  T operator()(T x, T y) const {
    return x * y;
  }
};

struct SquaredDeviation {
  double centre;
  template <typename T>
  T operator()(T x, T) const {
    return (x - centre) * (x - centre);
  }
};

inline double sum(const double* x, std::size_t count) {
  return sum_terms(FirstTerm{}, x, x, count);
}

inline double sum_squares(const double* x, double centre, std::size_t count) {
  return sum_terms(SquaredDeviation{centre}, x, x, count);
}

inline double dot(const double* x, const double* y, std::size_t count) {
  return sum_terms(ProductTerm{}, x, y, count);
}

inline void add_multiple(double factor, const double* x, double* y, std::size_t count) {
  std::size_t i = 0;
  for (; i + kWidth <= count; i += kWidth) store(y + i, load(y + i) + factor * load(x + i));
  for (; i < count; ++i) y[i] += factor * x[i];
}

inline void shift_and_scale(double shift, double scale, double* x, std::size_t count) {
  std::size_t i = 0;
  for (; i + kWidth <= count; i += kWidth) store(x + i, shift + scale * load(x + i));
  for (; i < count; ++i) x[i] = shift + scale * x[i];
}

// Adds up a few weighted columns, keeping each row's total in a register.
template <bool Adds, std::size_t... K>
inline void add_columns(const Columns& matrix, const double* weights, double* out,
                        std::size_t rows) {
  const double* const column[] = {matrix.column(K)...};
  const double weight[] = {weights[K]...};
  std::size_t i = 0;
  for (; i + kWidth <= rows; i += kWidth) {
    store(out + i, ((Adds ? load(out + i) : Real{}) + ... + (weight[K] * load(column[K] + i))));
  }
  for (; i < rows; ++i) out[i] = ((Adds ? out[i] : 0) + ... + (weight[K] * column[K][i]));
}

inline void combine(const Columns& matrix, const double* weights, double* out, std::size_t rows) {
  std::size_t k = (matrix.count - 1) % 4 + 1;
  if (k == 1) add_columns<false, 0>(matrix, weights, out, rows);
  if (k == 2) add_columns<false, 0, 1>(matrix, weights, out, rows);
  if (k == 3) add_columns<false, 0, 1, 2>(matrix, weights, out, rows);
  if (k == 4) add_columns<false, 0, 1, 2, 3>(matrix, weights, out, rows);
  for (; k < matrix.count; k += 4) {
    add_columns<true, 0, 1, 2, 3>({matrix.column(k), matrix.stride, 4}, weights + k, out, rows);
  }
}

template <typename... Operations>
constexpr auto kernel_table(List<Operations...>) {
  return std::array{kernels_of<Operations>()...};
}

// These are constexpr, so that loading the package runs no instruction that the processor lacks.
constexpr auto kElementwise = kernel_table(SimdOperations{});
extern const Kernels kKernels;
constexpr Kernels kKernels = {&std::get<0>(kElementwise),
                              kElementwise.size(),
                              fill_uniform,
                              fill_ziggurat,
                              combine,
                              sum,
                              sum_squares,
                              dot,
                              add_multiple,
                              shift_and_scale};

}  // namespace buffon::BUFFON_PATH
