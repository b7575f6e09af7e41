// Matrix operations. Their backward passes follow Giles (2008), "Collected matrix derivative
// results for forward and reverse mode algorithmic differentiation".
#include <cfloat>
#include <tuple>

#include "linalg/dense.h"
#include "math/numbers.h"
#include "program/chain-rule.h"
#include "program/operation.h"

namespace buffon {
namespace {

// A (rows x inner) times B (inner x columns). Settings: rows, inner, columns.
bool product_fits(const Shapes& s) {
  return s.operands[0] == s.setting(0) * s.setting(1) &&
         s.operands[1] == s.setting(1) * s.setting(2) && s.result == s.setting(0) * s.setting(2);
}

void run_product(const ArrayCall& call) {
  const std::size_t rows = call.sizes.setting(0);
  const std::size_t inner = call.sizes.setting(1);
  for (std::size_t j = 0; j < call.sizes.setting(2); ++j) {
    call.context->count_work(rows * inner);
    multiply_by_vector(call.operands[0], rows, inner, call.operands[1] + j * inner,
                       call.result + j * rows);
  }
}

void product_backward(const ArrayCall& call, const Adjoints& adjoints) {
  const std::size_t rows = call.sizes.setting(0);
  const std::size_t inner = call.sizes.setting(1);
  const double* a = call.operands[0];
  const auto [to_a, to_b] = std::pair(adjoints.operands[0], adjoints.operands[1]);
  for (std::size_t j = 0; j < call.sizes.setting(2); ++j) {
    const double* b = call.operands[1] + j * inner;
    const double* seed = adjoints.result + j * rows;
    if (rows == 1) {
      if (to_a != nullptr) add_chained(*seed, b, to_a, inner);
      if (to_b != nullptr) add_chained(*seed, a, to_b + j * inner, inner);
      continue;
    }
    for (std::size_t k = 0; k < inner; ++k) {
      if (to_a != nullptr) add_chained(b[k], seed, to_a + k * rows, rows);
      if (to_b != nullptr) to_b[j * inner + k] += dot_chained(a + k * rows, seed, rows);
    }
  }
}

// For the remaining operations, the first operand is square and the first setting is its order.
bool is_square(const Shapes& s) { return s.operands[0] == s.setting(0) * s.setting(0); }
bool system_fits(const Shapes& s) {
  return is_square(s) && s.result == s.operands[1] && s.result % s.setting(0) == 0;
}

bool chol_fits(const Shapes& s) { return is_square(s) && s.result == s.operands[0]; }

void run_chol(const ArrayCall& call) {
  std::copy_n(call.operands[0], call.sizes.result, call.result);
  if (!cholesky(call.result, call.sizes.setting(0))) throw Trap{};
}

void run_chol_or_nan(const ArrayCall& call) {
  std::copy_n(call.operands[0], call.sizes.result, call.result);
  if (!cholesky(call.result, call.sizes.setting(0)))
    std::fill_n(call.result, call.sizes.result, kNaN);
}

// Differentiates the steps of the factorisation in reverse order.
void chol_backward(const ArrayCall& call, const Adjoints& adjoints) {
  if (std::isnan(call.result[0])) return;
  const std::size_t n = call.sizes.setting(0);
  for (std::size_t j = n; j-- > 0;) {
    const double* column = call.result + j * n;
    double* seed = adjoints.result + j * n;
    double* out = adjoints.operands[0] + j * n;
    const double of_pivot = seed[j] / (2 * column[j]);
    out[j] += of_pivot;
    for (std::size_t k = 0; k < j; ++k) seed[k] -= 2 * of_pivot * column[k];
    for (std::size_t i = j; i-- > 0;) {
      const double* earlier = call.result + i * n;
      double* earlier_seed = adjoints.result + i * n;
      const double ratio = seed[i] / earlier[i];
      out[i] += ratio;
      earlier_seed[i] -= ratio * column[i];
      for (std::size_t k = 0; k < i; ++k) {
        seed[k] -= ratio * earlier[k];
        earlier_seed[k] -= ratio * column[k];
      }
    }
  }
}

// As backsolve(). Settings: order, whether the triangle is the upper, whether it is transposed.
Triangle triangle_of(const Shapes& s) {
  return s.setting(1) > 0 ? Triangle::kUpper : Triangle::kLower;
}

void run_triangular(const ArrayCall& call) {
  const std::size_t n = call.sizes.setting(0);
  const Transpose transpose = call.sizes.setting(2) > 0 ? Transpose::kYes : Transpose::kNo;
  for (std::size_t i = 0; i < n; ++i) {
    if (call.operands[0][i * n + i] == 0) throw Trap{};
  }
  std::copy_n(call.operands[1], call.sizes.result, call.result);
  for (std::size_t start = 0; start < call.sizes.result; start += n) {
    call.context->count_work(n * n);
    solve_triangular(call.operands[0], n, triangle_of(call.sizes), transpose, call.result + start);
  }
}

void triangular_backward(const ArrayCall& call, const Adjoints& adjoints) {
  const std::size_t n = call.sizes.setting(0);
  const Triangle triangle = triangle_of(call.sizes);
  const bool is_transposed = call.sizes.setting(2) > 0;
  for (std::size_t start = 0; start < call.sizes.result; start += n) {
    double* seed = adjoints.result + start;
    solve_triangular(call.operands[0], n, triangle,
                     is_transposed ? Transpose::kNo : Transpose::kYes, seed);
    if (adjoints.operands[1] != nullptr) add_chained(1, seed, adjoints.operands[1] + start, n);
    if (adjoints.operands[0] == nullptr) continue;
    const double* down = is_transposed ? call.result + start : seed;
    const double* across = is_transposed ? seed : call.result + start;
    for (std::size_t j = 0; j < n; ++j) {
      const std::size_t first = triangle == Triangle::kUpper ? 0 : j;
      const std::size_t count = triangle == Triangle::kUpper ? j + 1 : n - j;
      add_chained(-across[j], down + first, adjoints.operands[0] + j * n + first, count);
    }
  }
}

LuFactors& factorise(const ArrayCall& call) {
  return call.context->lu.factorise(call.operands[0], call.sizes.setting(0));
}

void run_solve(const ArrayCall& call) {
  LuFactors& factors = factorise(call);
  // R refuses a matrix that is singular to working precision, so borderline cases are left to R.
  if (!(factors.condition_number(call.operands[0]) < 0.1 / DBL_EPSILON)) throw Trap{};
  std::copy_n(call.operands[1], call.sizes.result, call.result);
  for (std::size_t start = 0; start < call.sizes.result; start += call.sizes.setting(0)) {
    call.context->count_work(call.sizes.operands[0]);
    factors.solve(Transpose::kNo, call.result + start);
  }
}

void solve_backward(const ArrayCall& call, const Adjoints& adjoints) {
  const LuFactors& factors = factorise(call);
  const std::size_t n = call.sizes.setting(0);
  for (std::size_t start = 0; start < call.sizes.result; start += n) {
    double* seed = adjoints.result + start;
    factors.solve(Transpose::kYes, seed);
    if (adjoints.operands[1] != nullptr) add_chained(1, seed, adjoints.operands[1] + start, n);
    for (std::size_t j = 0; j < n && adjoints.operands[0] != nullptr; ++j) {
      add_chained(-call.result[start + j], seed, adjoints.operands[0] + j * n, n);
    }
  }
}

// The log of the determinant's modulus, and its sign.
bool determinant_fits(const Shapes& s) { return is_square(s) && s.result == 2; }

void run_determinant(const ArrayCall& call) {
  std::tie(call.result[0], call.result[1]) = factorise(call).log_determinant();
}

void determinant_backward(const ArrayCall& call, const Adjoints& adjoints) {
  LuFactors& factors = factorise(call);
  const std::size_t n = call.sizes.setting(0);
  for (std::size_t j = 0; j < n; ++j) {
    add_chained(adjoints.result[0], factors.inverse_row(j), adjoints.operands[0] + j * n, n);
  }
}

}  // namespace

std::vector<Operation> matrix_operations() {
  constexpr unsigned kReadsSolution = 0b01 | kReadsResult;
  constexpr auto kMayFail = ArrayOperation::Effect::kMayFail;
  constexpr ArrayOperation kProduct{product_fits, run_product, product_backward, 0b11};
  constexpr ArrayOperation kChol{chol_fits, run_chol, chol_backward, kReadsResult, kMayFail};
  constexpr ArrayOperation kCholOrNan{chol_fits, run_chol_or_nan, chol_backward, kReadsResult};
  constexpr ArrayOperation kTriangular{system_fits, run_triangular, triangular_backward,
                                       kReadsSolution, kMayFail};
  constexpr ArrayOperation kSolve{system_fits, run_solve, solve_backward, kReadsSolution, kMayFail};
  constexpr ArrayOperation kDeterminant{determinant_fits, run_determinant, determinant_backward,
                                        0b1};
  return {{"matrix_product", Kind::kArray, 2, 3, 0b11, kProduct, Opcode::kMatrixProduct},
          {"chol", Kind::kArray, 1, 1, 0b1, kChol},
          {"chol_or_nan", Kind::kArray, 1, 1, 0b1, kCholOrNan},
          {"solve_triangular", Kind::kArray, 2, 3, 0b11, kTriangular},
          {"solve", Kind::kArray, 2, 1, 0b11, kSolve},
          {"determinant", Kind::kArray, 1, 1, 0b1, kDeterminant}};
}

}  // namespace buffon
