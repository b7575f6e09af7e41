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
  // Of each factor or of all together, if they are not standard normal. They are then a function of
  // normal scores, so that a shift of those serves every law.
  std::optional<draw::Spec> law;
};

// Glasserman and Li (2005), "Importance sampling for portfolio credit risk".
struct Tilt {
  std::vector<double> shift;  // of the scores. Empty means none.
  double loss;                // to which the odds of default are raised, in the mean
};

struct Losses {
  std::vector<double> losses;
  std::vector<double> weights;  // if there is a tilt
  std::vector<double> scores;   // a column for each draw, if they are asked for
};

Losses sample_losses(const Portfolio& portfolio, const std::optional<Tilt>& tilt, std::size_t n,
                     bool keeps_scores, const Key& key, Runner& runner);

// For whole exposures. Each batch has `in_batch` draws of the factors, and gives the mean over them
// of E exp(-2 pi i k L / period), for k from 0 to period / 2.
std::vector<std::complex<double>> characteristic_functions(const Portfolio& portfolio,
                                                           std::size_t period, std::size_t batches,
                                                           std::size_t in_batch, const Key& key,
                                                           Runner& runner);

}  // namespace buffon::models
