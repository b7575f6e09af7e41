#include "diagnose/variable.h"

#include <algorithm>
#include <cmath>

namespace buffon {
namespace {

// Each half of a chain needs two draws for a variance, and three for an autocorrelation.
constexpr std::size_t kMinForRhat = 4;
constexpr std::size_t kMinForEss = 6;

bool all_equal_to(double value, const double* x, std::size_t n) {
  return std::all_of(x, x + n, [value](double other) { return other == value; });
}

bool is_constant(const Chains& chains) {
  for (std::size_t c = 0; c < chains.count(); ++c) {
    if (!all_equal_to(chains[0][0], chains[c], chains.length())) return false;
  }
  return true;
}

std::optional<Undefined> find_stuck_chains(const Chains& chains) {
  if (is_constant(chains)) return Undefined{"constant"};
  std::vector<std::size_t> stuck;
  for (std::size_t c = 0; c < chains.count(); ++c) {
    if (all_equal_to(chains[c][0], chains[c], chains.length())) stuck.push_back(c + 1);
  }
  if (stuck.empty()) return std::nullopt;
  return Undefined{stuck.size() == 1 ? "one_stuck" : "several_stuck", stuck};
}

const Chains& require_variation(const Chains& chains) {
  if (is_constant(chains)) throw Undefined{"tied"};
  return chains;
}

}  // namespace

void Variable::reset(const Chains& draws) {
  draws_ = draws;
  is_sorted_ = has_bulk_scores_ = false;
  mean_ess_.reset();
  const std::size_t n = draws.size();
  const double* x = draws[0];
  is_finite_ = sum_over(x, x, n, [](auto value, auto) { return value * 0.0; }) == 0;
  if (!is_finite_ || n == 0) return;
  stuck_ = find_stuck_chains(draws);

  // The unit is a power of two, so that scaling causes no rounding error.
  double largest = 0x1p-1000;
  for (std::size_t i = 0; i < n; ++i) largest = std::max(largest, std::abs(x[i]));
  unit_ = std::ldexp(1.0, std::ilogb(largest));
  const double factor = 1 / unit_;
  const double origin = x[n - 1] * factor;
  const auto shifted = [=](auto value, auto) { return value * factor - origin; };
  const double shift = sum_over(x, x, n, shifted) / static_cast<double>(n);
  mean_ = (origin + shift) * unit_;
  standardised_.resize(n);
  derived_.resize(n);
  std::transform(x, x + n, standardised_.data(),
                 [=](double value) { return shifted(value, 0) - shift; });
}

void Variable::require_finite(std::size_t min_size) const {
  if (!is_finite_) throw Undefined{"not_finite"};
  if (draws_.size() < min_size) throw Undefined{"too_few_draws"};
}

Chains Variable::standardised(std::size_t min_length) const {
  require_finite(1);
  if (draws_.length() < min_length) throw Undefined{"short_chains", {min_length}};
  if (stuck_) throw Undefined(*stuck_);
  return {standardised_.data(), draws_.length(), draws_.count()};
}

Ranks& Variable::ranks() {
  if (!is_sorted_) ranks_.sort(draws_, standardised_.data());
  is_sorted_ = true;
  return ranks_;
}

Chains Variable::derived_halves() const {
  return Chains(derived_.data(), draws_.length(), draws_.count()).halves();
}

double Variable::mean() const {
  require_finite(1);
  return mean_;
}

double Variable::sd() const {
  require_finite(2);
  return unit_ * std::sqrt(variance_of(standardised_.data(), standardised_.size()));
}

double Variable::quantile(double probability) {
  require_finite(1);
  return ranks().quantile(probability);
}

double Variable::rank_rhat() {
  standardised(kMinForRhat);
  const double bulk = scale_reduction(require_variation(bulk_scores()));
  has_bulk_scores_ = false;
  ranks().normalise_folded(scores_, derived_.data());
  return std::max(bulk, scale_reduction(require_variation(derived_halves())));
}

Chains Variable::bulk_scores() {
  if (!has_bulk_scores_) ranks().normalise(scores_, derived_.data());
  has_bulk_scores_ = true;
  return derived_halves();
}

double Variable::classic_rhat() const {
  const Chains chains = standardised(kMinForRhat);
  if (chains.count() < 2) throw Undefined{"one_chain"};
  return scale_reduction(chains);
}

double Variable::ess_of(const Chains& halves) {
  return static_cast<double>(halves.size()) /
         autocorrelation_time(require_variation(halves), autocovariance_);
}

double Variable::bulk_ess() {
  standardised(kMinForEss);
  return ess_of(bulk_scores());
}

double Variable::mean_ess() {
  if (!mean_ess_) mean_ess_ = ess_of(standardised(kMinForEss).halves());
  return *mean_ess_;
}

double Variable::quantile_ess(double probability) {
  standardised(kMinForEss);
  has_bulk_scores_ = false;
  std::transform(
      draws_[0], draws_[0] + draws_.size(), derived_.data(),
      [limit = quantile(probability)](double x) { return static_cast<int>(x <= limit); });
  return ess_of(derived_halves());
}

double Variable::geyer_mcse() {
  const double ess = mean_ess();
  return sd() / std::sqrt(ess);
}

// Batch means underestimate the variance by a fraction of about tau / (2 size), where tau is the
// autocorrelation time, so a size of 20 tau keeps it within 3%. A usable estimate needs 10 batches.
std::size_t Variable::batch_size() {
  const auto length = static_cast<double>(draws_.length());
  const auto size = static_cast<double>(draws_.size());
  const double wanted = std::max(std::sqrt(length), 20 * size / mean_ess());
  return static_cast<std::size_t>(std::max(1.0, std::min({wanted, length / 2, size / 10})));
}

double Variable::mcse(VarianceMethod method, std::size_t size) {
  const Chains chains = standardised(kMinForEss);
  if (size == 0) size = batch_size();
  const double variance = asymptotic_variance(chains, method, size, autocovariance_);
  if (variance <= 0) throw Undefined{"no_variance"};
  return unit_ * std::sqrt(variance / static_cast<double>(draws_.size()));
}

void Variable::autocorrelations(std::size_t count, double* result) {
  const Chains chains = standardised(2);
  autocovariance_.reset(chains, chain_means(chains));
  for (std::size_t lag = count; lag-- > 0;) {
    const double covariance = autocovariance_.at(lag);
    result[lag] = covariance / autocovariance_.at(0);
  }
}

double Variable::geweke(double first, double last) {
  constexpr double kMinInWindow = 10;
  const double min_length = std::min(std::ceil(kMinInWindow / std::min(first, last)), 0x1p31);
  const Chains chain = standardised(static_cast<std::size_t>(min_length));
  const auto length_of = [&](double fraction) {
    return static_cast<std::size_t>(std::round(fraction * static_cast<double>(chain.length())));
  };
  const auto variance_of_mean = [&](const Chains& window) {
    if (is_constant(window)) throw Undefined{"constant_window"};
    return variance_of(window[0], window.size()) / ess_of(window);
  };
  const Chains early(chain[0], length_of(first), 1);
  const Chains late(chain[0] + chain.length() - length_of(last), length_of(last), 1);
  return (mean_of(early[0], early.size()) - mean_of(late[0], late.size())) /
         std::sqrt(variance_of_mean(early) + variance_of_mean(late));
}

double Variable::burnin() const {
  constexpr std::size_t kMinForCut = 20;
  const Chains chain = standardised(kMinForCut);
  const std::size_t cut = marginal_error_cut(chain[0], chain.length());
  // The search stops half way, so a best cut near there may not be a true minimum.
  if (static_cast<double>(cut) >= 0.45 * static_cast<double>(chain.length())) {
    throw Undefined{"not_settled"};
  }
  return static_cast<double>(cut);
}

}  // namespace buffon
