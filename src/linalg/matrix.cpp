#include "linalg/matrix.h"

// Armadillo must print no warnings: we check its return values and raise classed conditions.
#define ARMA_WARN_LEVEL 0
// Nothing here or in the exports needs the modules of Rcpp, which are slow to compile.
#define RCPP_NO_MODULES
#include <RcppArmadillo.h>

#include <algorithm>

#include "parallel/failure.h"

namespace buffon {
namespace {

// Armadillo stores columns, so it sees the same memory as the transpose.
arma::mat transposed(const Matrix& x) {
  return {x[0], static_cast<arma::uword>(x.columns()), static_cast<arma::uword>(x.rows())};
}

Matrix from_transposed(const arma::mat& x) {
  Matrix result(x.n_cols, x.n_rows);
  std::copy(x.begin(), x.end(), result[0]);
  return result;
}

void require_convergence(bool converged) {
  if (!converged) throw Failure("no_convergence", "The eigenvalues could not be found.");
}

arma::vec symmetric_eigenvalues(const arma::mat& x) {
  arma::vec values;
  require_convergence(arma::eig_sym(values, x));
  return values;
}

}  // namespace

Matrix product(const Matrix& left, const Matrix& right) {
  return from_transposed(transposed(right) * transposed(left));
}

Matrix covariance(const Matrix& observations) {
  arma::mat centred = transposed(observations);
  centred.each_col() -= arma::vec(arma::mean(centred, 1));
  arma::mat squares = centred * centred.t();
  squares /= static_cast<double>(observations.rows() - 1);
  return from_transposed(squares);
}

std::vector<std::complex<double>> eigenvalues(const Matrix& square) {
  const arma::mat x = transposed(square);
  if (x.is_symmetric()) {
    const arma::vec values = symmetric_eigenvalues(x);
    return {values.begin(), values.end()};
  }
  arma::cx_vec values;
  require_convergence(arma::eig_gen(values, x));
  return {values.begin(), values.end()};
}

std::optional<std::vector<double>> relative_eigenvalues(const Matrix& other, const Matrix& base) {
  // A variable is redundant if those before it explain all but this fraction of its variance.
  constexpr double kMinUnexplained = 1e-12;
  arma::mat root, inverse_root;
  if (!arma::chol(root, transposed(base))) return std::nullopt;
  for (std::size_t i = 0; i < base.rows(); ++i) {
    if (root(i, i) * root(i, i) < kMinUnexplained * base[i][i]) return std::nullopt;
  }
  if (!arma::inv(inverse_root, arma::trimatu(root))) return std::nullopt;
  const arma::mat half = transposed(other) * inverse_root;
  const arma::vec values = symmetric_eigenvalues(inverse_root.t() * half);
  return std::vector<double>(values.begin(), values.end());
}

}  // namespace buffon
