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

// Empty if every chain moves.
std::string describe_stuck_chains(const Chains& chains) {
  constexpr std::size_t kMaxNamed = 8;
  if (is_constant(chains)) return "all the draws are equal";
  std::string names;
  std::size_t stuck = 0;
  for (std::size_t c = 0; c < chains.count(); ++c) {
    if (!all_equal_to(chains[c][0], chains[c], chains.length())) continue;
    if (++stuck <= kMaxNamed) names += (stuck > 1 ? ", " : "") + std::to_string(c + 1);
  }
  if (stuck == 0) return "";
  if (stuck > kMaxNamed) names += " and others";
  return (stuck > 1 ? "chains " + names + " are" : "chain " + names + " is") +
         " stuck at one value";
}

const Chains& require_variation(const Chains& chains) {
  if (is_constant(chains)) throw Undefined{"too many of the draws are tied"};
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
  stuck_ = describe_stuck_chains(draws);

  // A power of two as the unit changes no digit.
  double largest = 0x1p-1000;
  for (std::size_t i = 0; i < n; ++i) largest = std::max(largest, std::abs(x[i]));
  unit_ = std::ldexp(1.0, std::ilogb(largest));
  const double factor = 1 / unit_;
  const double origin = x[n - 1] * factor;
  const auto shifted = [=](auto value, auto) { return value * factor - origin; };
  const double shift = sum_over(x, x, n, shifted) / static_cast<double>(n);
  mean_ = (origin + shift) * unit_;
  standard_.resize(n);
  derived_.resize(n);
  std::transform(x, x + n, standard_.data(),
                 [=](double value) { return shifted(value, 0) - shift; });
}

void Variable::require_finite(std::size_t least_size) const {
  if (!is_finite_) throw Undefined{"some draws are NA, NaN or infinite"};
  if (draws_.size() < least_size) throw Undefined{"there are too few draws"};
}

Chains Variable::standard(std::size_t least_length) const {
  require_finite(1);
  if (draws_.length() < least_length) {
    throw Undefined{"there are too few draws (a chain needs " + std::to_string(least_length) + ")"};
  }
  if (!stuck_.empty()) throw Undefined{stuck_};
  return {standard_.data(), draws_.length(), draws_.count()};
}

Ranks& Variable::ranks() {
  if (!is_sorted_) ranks_.sort(draws_, standard_.data());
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
  return unit_ * std::sqrt(variance_of(standard_.data(), standard_.size()));
}

double Variable::quantile(double probability) {
  require_finite(1);
  return ranks().quantile(probability);
}

double Variable::rank_rhat() {
  standard(kMinForRhat);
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
  const Chains chains = standard(kMinForRhat);
  if (chains.count() < 2) throw Undefined{"there is only one chain"};
  return scale_reduction(chains);
}

double Variable::ess_of(const Chains& halves) {
  return static_cast<double>(halves.size()) /
         autocorrelation_time(require_variation(halves), autocovariance_);
}

double Variable::bulk_ess() {
  standard(kMinForEss);
  return ess_of(bulk_scores());
}

double Variable::mean_ess() {
  if (!mean_ess_) mean_ess_ = ess_of(standard(kMinForEss).halves());
  return *mean_ess_;
}

double Variable::quantile_ess(double probability) {
  standard(kMinForEss);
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

// Batch means fall short by about half an autocorrelation time over the batch size, so twenty such
// times keep the variance within 3%. Ten batches are the fewest that give a usable estimate.
std::size_t Variable::batch_size() {
  const auto length = static_cast<double>(draws_.length());
  const auto size = static_cast<double>(draws_.size());
  const double wanted = std::max(std::sqrt(length), 20 * size / mean_ess());
  return static_cast<std::size_t>(std::max(1.0, std::min({wanted, length / 2, size / 10})));
}

double Variable::mcse_from(double variance) const {
  if (variance <= 0) throw Undefined{"the estimated variance is not positive"};
  return unit_ * std::sqrt(variance / static_cast<double>(draws_.size()));
}

double Variable::batch_mcse(std::size_t size) {
  const Chains chains = standard(kMinForEss);
  return mcse_from(batch_variance(chains, size > 0 ? size : batch_size()));
}

double Variable::overlapping_mcse(std::size_t size) {
  const Chains chains = standard(kMinForEss);
  return mcse_from(overlapping_batch_variance(chains, size > 0 ? size : batch_size()));
}

double Variable::spectral_mcse(std::size_t size, LagWindow window) {
  const Chains chains = standard(kMinForEss);
  const std::size_t width = size > 0 ? size : batch_size();
  return mcse_from(spectral_variance(chains, width, window, autocovariance_));
}

void Variable::autocorrelations(std::size_t count, double* result) {
  const Chains chains = standard(2);
  autocovariance_.reset(chains, chain_means(chains));
  for (std::size_t lag = count; lag-- > 0;) {
    const double covariance = autocovariance_.at(lag);
    result[lag] = covariance / autocovariance_.at(0);
  }
}

double Variable::geweke(double first, double last) {
  constexpr double kMinInWindow = 10;
  const double least_length = std::min(std::ceil(kMinInWindow / std::min(first, last)), 0x1p31);
  const Chains chain = standard(static_cast<std::size_t>(least_length));
  const auto length_of = [&](double share) {
    return static_cast<std::size_t>(std::round(share * static_cast<double>(chain.length())));
  };
  const auto variance_of_mean = [&](const Chains& window) {
    if (is_constant(window)) throw Undefined{"the chain does not move in one of the two windows"};
    return variance_of(window[0], window.size()) / ess_of(window);
  };
  const Chains early(chain[0], length_of(first), 1);
  const Chains late(chain[0] + chain.length() - length_of(last), length_of(last), 1);
  return (mean_of(early[0], early.size()) - mean_of(late[0], late.size())) /
         std::sqrt(variance_of_mean(early) + variance_of_mean(late));
}

double Variable::settling_time() const {
  constexpr std::size_t kMinForCut = 20;
  const Chains chain = standard(kMinForCut);
  const std::size_t cut = marginal_error_cut(chain[0], chain.length());
  // A best cut at the end of the range that was searched is no minimum.
  if (static_cast<double>(cut) >= 0.45 * static_cast<double>(chain.length())) {
    throw Undefined{"the chain has not settled by about half way"};
  }
  return static_cast<double>(cut);
}

}  // namespace buffon
