#pragma once

#include <cmath>
#include <cstddef>

#include "linalg/matrix.h"

namespace buffon {

// The Metropolis-Hastings matrix. Every proposal from a state of weight 0 is accepted.
inline Matrix metropolis_matrix(const double* log_weights, const Matrix& proposal) {
  Matrix result = proposal;
  for (std::size_t i = 0; i < result.rows(); ++i) {
    if (std::isinf(log_weights[i])) continue;
    for (std::size_t j = 0; j < result.rows(); ++j) {
      if (j == i || proposal[i][j] == 0) continue;
      const double log_ratio =
          (log_weights[j] - log_weights[i]) + (std::log(proposal[j][i]) - std::log(proposal[i][j]));
      if (log_ratio >= 0) continue;
      result[i][j] *= std::exp(log_ratio);
      result[i][i] -= proposal[i][j] * std::expm1(log_ratio);
    }
  }
  return result;
}

}  // namespace buffon
