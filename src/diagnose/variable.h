#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "diagnose/autocovariance.h"
#include "diagnose/chains.h"
#include "diagnose/estimators.h"
#include "diagnose/ranks.h"

namespace buffon {

// The diagnostics of one variable, which all use one sort of its draws. reset() moves on to another
// variable and reuses the memory. A diagnostic throws Undefined if it has no value.
class Variable {
 public:
  // `scores` must be for halves().size() draws. Only rank_rhat() and bulk_ess() read them.
  explicit Variable(const NormalScores& scores) : scores_(scores) {}

  void reset(const Chains& draws);

  double mean() const;
  double sd() const;
  double quantile(double probability);

  double rank_rhat();
  double classic_rhat() const;

  double bulk_ess();
  double mean_ess();
  double quantile_ess(double probability);

  double geyer_mcse();
  double mcse(VarianceMethod method, std::size_t size);  // a size of 0 means batch_size()
  std::size_t batch_size();

  void autocorrelations(std::size_t count, double* result);

  // These two look at the first chain only. `first` and `last` are fractions of its length.
  double geweke(double first, double last);
  double burnin() const;

  // The draws minus their mean, scaled so that their squares cannot overflow. Throws Undefined
  // unless every chain moves and has at least `min_length` draws.
  Chains standardised(std::size_t min_length) const;

 private:
  void require_finite(std::size_t min_size) const;
  Ranks& ranks();
  Chains bulk_scores();
  Chains derived_halves() const;
  double ess_of(const Chains& halves);

  const NormalScores& scores_;
  Chains draws_{nullptr, 0, 0};
  bool is_finite_ = false;
  std::optional<Undefined> stuck_;  // set if some chain never moves
  double unit_ = 1;
  double mean_ = 0;
  std::vector<double> standardised_;
  std::vector<double> derived_;  // scores or indicators, laid out as the draws are
  Ranks ranks_;
  bool is_sorted_ = false;
  bool has_bulk_scores_ = false;
  std::optional<double> mean_ess_;
  Autocovariance autocovariance_;
};

}  // namespace buffon
