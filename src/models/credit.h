// The loss of a portfolio whose debtors default independently, given some latent factors.
#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "draw/distribution.h"

namespace buffon::models {

struct Portfolio {
  std::vector<double> exposures;
  std::vector<double> intercepts;
  std::vector<double> loadings;  // debtors x factors
  bool is_probit;
  // The distribution of each factor, or of all together, if they are not standard normal. They are
  // computed from normal scores, so importance sampling can shift the scores of any distribution.
  std::optional<draw::Spec> factor_spec;
};

// Glasserman and Li (2005), "Importance sampling for portfolio credit risk".
struct Tilt {
  std::vector<double> shift;  // the mean of the normal scores, or empty for 0
  double loss;                // The odds of default are raised until this is the mean loss.
};

struct Losses {
  std::vector<double> losses;
  std::vector<double> weights;  // if there is a tilt
  std::vector<double> scores;   // a column for each draw, if they are asked for
};

Losses sample_losses(const Portfolio& portfolio, const std::optional<Tilt>& tilt, std::size_t n,
                     bool keeps_scores, const Key& key, Runner& runner);

// The exposures must be whole numbers. Each batch averages E exp(-2 pi i k L / period) over
// `batch_draws` draws of the factors, where L is the loss and k runs from 0 to period / 2.
std::vector<std::complex<double>> characteristic_functions(const Portfolio& portfolio,
                                                           std::size_t period, std::size_t batches,
                                                           std::size_t batch_draws, const Key& key,
                                                           Runner& runner);

}  // namespace buffon::models
