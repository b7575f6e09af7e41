#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "diagnose/autocovariance.h"
#include "diagnose/chains.h"
#include "diagnose/estimators.h"
#include "diagnose/ranks.h"

namespace buffon {

// The diagnostics of one variable after another, which share their sort and their memory. Each
// throws Undefined where it has no value.
class Variable {
 public:
  // The scores are for as many draws as the halves of the chains hold. Only ranks need them.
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

  // A batch size of 0 asks for `batch_size()`.
  double geyer_mcse();
  double batch_mcse(std::size_t size);
  double overlapping_mcse(std::size_t size);
  double spectral_mcse(std::size_t size, LagWindow window);
  std::size_t batch_size();

  void autocorrelations(std::size_t count, double* result);

  // These two look at the first chain only. `first` and `last` are shares of its length.
  double geweke(double first, double last);
  double settling_time() const;

  // The draws less their mean, in a unit that keeps their squares in range. They must vary in every
  // chain, and be at least `least_length` in each.
  Chains standard(std::size_t least_length) const;

 private:
  void require_finite(std::size_t least_size) const;
  Ranks& ranks();
  Chains bulk_scores();
  Chains derived_halves() const;
  double ess_of(const Chains& halves);
  double mcse_from(double variance) const;

  const NormalScores& scores_;
  Chains draws_{nullptr, 0, 0};
  bool is_finite_ = false;
  std::string stuck_;  // why the draws show no mixing, if they do not
  double unit_ = 1;
  double mean_ = 0;
  std::vector<double> standard_;
  std::vector<double> derived_;  // scores or indicators, laid out as the draws are
  Ranks ranks_;
  bool is_sorted_ = false;
  bool has_bulk_scores_ = false;
  std::optional<double> mean_ess_;
  Autocovariance autocovariance_;
};

}  // namespace buffon
