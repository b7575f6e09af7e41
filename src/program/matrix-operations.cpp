// Products, factorisations and solutions. Their adjoints follow Giles (2008), "Collected matrix
// derivative results for forward and reverse mode algorithmic differentiation".
#include <cfloat>
#include <vector>

#include "linalg/dense.h"
#include "math/numbers.h"
#include "program/chain-rule.h"
#include "program/operation.h"

namespace buffon {
namespace {

// A (rows x inner) times B (inner x columns). Settings: rows, inner, columns.
namespace product {

bool fits(const Shapes& s) {
  return s.operands[0] == s.setting(0) * s.setting(1) &&
         s.operands[1] == s.setting(1) * s.setting(2) && s.result == s.setting(0) * s.setting(2);
}

void run(const ArrayCall& call) {
  constexpr std::size_t kRowsInCache = 1024;
  const Kernels& simd = kernels();
  const std::size_t rows = call.sizes.setting(0);
  const std::size_t inner = call.sizes.setting(1);
  const double* a = call.operands[0];
  for (std::size_t j = 0; j < call.sizes.setting(2); ++j) {
    const double* b = call.operands[1] + j * inner;
    double* out = call.result + j * rows;
    call.context->spend(rows * inner);
    if (rows == 1) {
      *out = simd.dot(a, b, inner);
      continue;
    }
    for (std::size_t start = 0; start < rows; start += kRowsInCache) {
      simd.combine({a + start, rows, inner}, b, out + start, std::min(kRowsInCache, rows - start));
    }
  }
}

void pull(const ArrayCall& call, const Adjoints& adjoints) {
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

}  // namespace product

// In the rest, the first setting is the order of the square matrix in the first operand.
bool is_square(const Shapes& s) { return s.operands[0] == s.setting(0) * s.setting(0); }
bool fits_system(const Shapes& s) {
  return is_square(s) && s.result == s.operands[1] && s.result % s.setting(0) == 0;
}

namespace chol {

bool fits(const Shapes& s) { return is_square(s) && s.result == s.operands[0]; }

void run(const ArrayCall& call) {
  std::copy_n(call.operands[0], call.sizes.result, call.result);
  if (!cholesky(call.result, call.sizes.setting(0))) throw Trap{};
}

void run_or_give_nan(const ArrayCall& call) {
  std::copy_n(call.operands[0], call.sizes.result, call.result);
  if (!cholesky(call.result, call.sizes.setting(0)))
    std::fill_n(call.result, call.sizes.result, kNaN);
}

// The factorisation's own steps, undone in reverse order.
void pull(const ArrayCall& call, const Adjoints& adjoints) {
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
      const double share = seed[i] / earlier[i];
      out[i] += share;
      earlier_seed[i] -= share * column[i];
      for (std::size_t k = 0; k < i; ++k) {
        seed[k] -= share * earlier[k];
        earlier_seed[k] -= share * column[k];
      }
    }
  }
}

}  // namespace chol

// As backsolve(). Settings: order, whether the triangle is the upper, whether it is transposed.
namespace triangular {

Triangle triangle_of(const Shapes& s) {
  return s.setting(1) > 0 ? Triangle::kUpper : Triangle::kLower;
}

void run(const ArrayCall& call) {
  const std::size_t n = call.sizes.setting(0);
  const Transpose transpose = call.sizes.setting(2) > 0 ? Transpose::kYes : Transpose::kNo;
  for (std::size_t i = 0; i < n; ++i) {
    if (call.operands[0][i * n + i] == 0) throw Trap{};
  }
  std::copy_n(call.operands[1], call.sizes.result, call.result);
  for (std::size_t start = 0; start < call.sizes.result; start += n) {
    call.context->spend(n * n);
    solve_triangular(call.operands[0], n, triangle_of(call.sizes), transpose, call.result + start);
  }
}

void pull(const ArrayCall& call, const Adjoints& adjoints) {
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

}  // namespace triangular

// The LU factors of the first operand, in buffers that the thread keeps from call to call.
struct Factors {
  explicit Factors(const ArrayCall& call)
      : n(call.sizes.setting(0)),
        lu(call.context->matrix),
        column(call.context->column),
        pivots(call.context->pivots) {
    column.resize(n);
    lu.assign(call.operands[0], call.operands[0] + n * n);
    pivots.resize(n);
    sign = factorise_lu(lu.data(), n, pivots.data());
  }

  void solve(Transpose transpose, double* b) const {
    solve_lu(lu.data(), pivots.data(), n, transpose, b);
  }
  double diagonal(std::size_t i) const { return lu[i * n + i]; }

  std::size_t n;
  std::vector<double>& lu;
  std::vector<double>& column;  // room for one
  std::vector<std::size_t>& pivots;
  int sign;
};

namespace solve {

double absolute_sum(const double* x, std::size_t n) {
  double total = 0;
  for (std::size_t i = 0; i < n; ++i) total += std::fabs(x[i]);
  return total;
}

// In the 1-norm, by one step of the estimate of Hager (1984), "Condition estimates".
double condition_number(const double* a, const Factors& factors) {
  const std::size_t n = factors.n;
  if (!std::isfinite(absolute_sum(a, n * n))) return kInfinity;
  double norm = 0;
  for (std::size_t j = 0; j < n; ++j) norm = std::max(norm, absolute_sum(a + j * n, n));
  std::vector<double>& x = factors.column;
  for (std::size_t i = 0; i < n; ++i) x[i] = 1 + std::sqrt(static_cast<double>(i));
  factors.solve(Transpose::kNo, x.data());
  for (double& element : x) element = std::copysign(1.0, element);
  factors.solve(Transpose::kYes, x.data());
  double inverse_norm = 0;
  for (const double element : x) inverse_norm = std::max(std::fabs(element), inverse_norm);
  return norm * inverse_norm;
}

void run(const ArrayCall& call) {
  const Factors factors(call);
  // R refuses a matrix that is singular to working precision. Near that line, R decides.
  if (factors.sign == 0 || !(condition_number(call.operands[0], factors) < 0.1 / DBL_EPSILON))
    throw Trap{};
  std::copy_n(call.operands[1], call.sizes.result, call.result);
  for (std::size_t start = 0; start < call.sizes.result; start += factors.n) {
    call.context->spend(call.sizes.operands[0]);
    factors.solve(Transpose::kNo, call.result + start);
  }
}

void pull(const ArrayCall& call, const Adjoints& adjoints) {
  const Factors factors(call);
  const std::size_t n = factors.n;
  for (std::size_t start = 0; start < call.sizes.result; start += n) {
    double* seed = adjoints.result + start;
    factors.solve(Transpose::kYes, seed);
    if (adjoints.operands[1] != nullptr) add_chained(1, seed, adjoints.operands[1] + start, n);
    for (std::size_t j = 0; j < n && adjoints.operands[0] != nullptr; ++j) {
      add_chained(-call.result[start + j], seed, adjoints.operands[0] + j * n, n);
    }
  }
}

}  // namespace solve

// The log of the determinant's modulus, and its sign.
namespace determinant {

bool fits(const Shapes& s) { return is_square(s) && s.result == 2; }

void run(const ArrayCall& call) {
  const Factors factors(call);
  call.result[0] = factors.sign == 0 ? -kInfinity : 0;
  call.result[1] = factors.sign == 0 ? 1 : factors.sign;
  for (std::size_t i = 0; i < factors.n && factors.sign != 0; ++i) {
    call.result[0] += std::log(std::fabs(factors.diagonal(i)));
    if (factors.diagonal(i) < 0) call.result[1] *= -1;
  }
}

void pull(const ArrayCall& call, const Adjoints& adjoints) {
  const Factors factors(call);
  std::vector<double>& column = factors.column;
  for (std::size_t j = 0; j < factors.n; ++j) {
    std::fill(column.begin(), column.end(), factors.sign == 0 ? kNaN : 0);
    column[j] += 1;
    if (factors.sign != 0) factors.solve(Transpose::kYes, column.data());
    add_chained(adjoints.result[0], column.data(), adjoints.operands[0] + j * factors.n, factors.n);
  }
}

}  // namespace determinant

}  // namespace

std::vector<Operation> matrix_operations() {
  constexpr unsigned kReadsSolution = 0b01 | kReadsResult;
  constexpr auto kMayFail = ArrayOperation::Effect::kMayFail;
  constexpr ArrayOperation kProduct{product::fits, product::run, product::pull, 0b11};
  constexpr ArrayOperation kChol{chol::fits, chol::run, chol::pull, kReadsResult, kMayFail};
  constexpr ArrayOperation kCholOrNan{chol::fits, chol::run_or_give_nan, chol::pull, kReadsResult};
  constexpr ArrayOperation kTriangular{fits_system, triangular::run, triangular::pull,
                                       kReadsSolution, kMayFail};
  constexpr ArrayOperation kSolve{fits_system, solve::run, solve::pull, kReadsSolution, kMayFail};
  constexpr ArrayOperation kDeterminant{determinant::fits, determinant::run, determinant::pull,
                                        0b1};
  return {{"matrix_product", Kind::kArray, 2, 3, 0b11, kProduct, Opcode::kMatrixProduct},
          {"chol", Kind::kArray, 1, 1, 0b1, kChol},
          {"chol_or_nan", Kind::kArray, 1, 1, 0b1, kCholOrNan},
          {"solve_triangular", Kind::kArray, 2, 3, 0b11, kTriangular},
          {"solve", Kind::kArray, 2, 1, 0b11, kSolve},
          {"determinant", Kind::kArray, 1, 1, 0b1, kDeterminant}};
}

}  // namespace buffon
