#include "diagnose/multivariate.h"

#include <algorithm>
#include <cmath>

#include "diagnose/estimators.h"
#include "linalg/matrix.h"

namespace buffon {
namespace {

// The covariance of the variables, after `observe` has turned each into a vector of observations.
template <typename Observe>
Matrix covariance_of(const std::vector<Chains>& variables, Observe observe) {
  Matrix observations(observe(variables[0]).size(), variables.size());
  for (std::size_t v = 0; v < variables.size(); ++v) {
    const std::vector<double> column = observe(variables[v]);
    for (std::size_t i = 0; i < column.size(); ++i) observations[i][v] = column[i];
  }
  return covariance(observations);
}

std::vector<double> within_chain_residuals(const Chains& chains) {
  std::vector<double> residuals(chains[0], chains[0] + chains.size());
  const std::vector<double> means = chain_means(chains);
  for (std::size_t i = 0; i < residuals.size(); ++i) residuals[i] -= means[i / chains.length()];
  return residuals;
}

std::vector<double> variance_ratios(const Matrix& other, const Matrix& base) {
  const auto ratios = relative_eigenvalues(other, base);
  if (!ratios) throw Undefined{"collinear"};
  return *ratios;
}

// The mean of log(X / df) for a chi-square X, by the asymptotic series of the digamma function.
double mean_log_chi_square(double df) { return -1 / df - 1 / (3 * df * df); }

}  // namespace

double multivariate_rhat(const std::vector<Chains>& variables) {
  const auto n = static_cast<double>(variables[0].length());
  const auto m = static_cast<double>(variables[0].count());
  if (m < 2) throw Undefined{"one_chain"};
  if (m * (n - 1) < static_cast<double>(variables.size())) throw Undefined{"too_many_variables"};
  const Matrix between = covariance_of(variables, chain_means);
  const Matrix within = covariance_of(variables, within_chain_residuals);
  // The residuals have m (n - 1) degrees of freedom, but covariance() divided by m n - 1.
  const double largest = variance_ratios(between, within).back() * m * (n - 1) / (m * n - 1);
  return std::sqrt((n - 1) / n + (m + 1) / m * largest);
}

double multivariate_ess(const std::vector<Chains>& variables, std::size_t batch_size) {
  const Chains& first = variables[0];
  const std::size_t min_batches = 2 * variables.size() + 8;
  const std::size_t batches_in_chain = (min_batches + first.count() - 1) / first.count();
  const std::size_t size = std::min(batch_size, first.length() / batches_in_chain);
  // Batches far shorter than `batch_size` are correlated, and would overstate the result.
  if (4 * size < batch_size) throw Undefined{"too_many_variables"};
  const auto means_of = [](std::size_t draws) {
    return [draws](const Chains& chains) { return batch_means(chains, draws); };
  };
  const std::vector<double> ratios = variance_ratios(covariance_of(variables, means_of(size)),
                                                     covariance_of(variables, means_of(1)));
  if (ratios.front() <= 0) throw Undefined{"no_variance"};

  // The log determinant of a sample covariance is biased by a sum of log chi-squares' means.
  const std::size_t batches = first.count() * (first.length() / size);
  const auto df = static_cast<double>(batches - 1);
  double log_ratio = 0;
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    const double df_left = df - static_cast<double>(i);
    log_ratio += std::log(ratios[i]) - std::log(df_left / df) - mean_log_chi_square(df_left);
  }
  return static_cast<double>(first.size()) / static_cast<double>(size) /
         std::exp(log_ratio / static_cast<double>(ratios.size()));
}

}  // namespace buffon
