#include "diagnose/estimators.h"

#include <algorithm>
#include <cmath>

#include "math/numbers.h"

namespace buffon {
namespace {

// u is the lag as a fraction of the window's width.
double lag_weight(VarianceMethod window, double u) {
  if (window == VarianceMethod::kBartlett) return 1 - u;
  if (window == VarianceMethod::kTukey) return (1 + std::cos(kPi * u)) / 2;
  return u < 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * (1 - u) * (1 - u) * (1 - u);
}

double overlapping_batch_variance(const Chains& chains, std::size_t batch_size) {
  double squares = 0;
  for (std::size_t c = 0; c < chains.count(); ++c) {
    const double* chain = chains[c];
    double sum = 0;
    for (std::size_t i = 0; i < chains.length(); ++i) {
      sum += i < batch_size ? chain[i] : chain[i] - chain[i - batch_size];
      if (i + 1 >= batch_size) squares += sum * sum;
    }
  }
  const auto size = static_cast<double>(batch_size);
  const auto batches = static_cast<double>(chains.count() * (chains.length() - batch_size + 1));
  return squares / (size * batches * (1 - size / static_cast<double>(chains.size())));
}

}  // namespace

double scale_reduction(const Chains& chains) {
  const auto n = static_cast<double>(chains.length());
  double within = 0;
  for (std::size_t c = 0; c < chains.count(); ++c) {
    within += variance_of(chains[c], chains.length()) / static_cast<double>(chains.count());
  }
  const double between = variance_of(chain_means(chains).data(), chains.count());
  return std::sqrt((n - 1) / n + between / within);
}

double autocorrelation_time(const Chains& chains, Autocovariance& autocovariance) {
  const std::vector<double> means = chain_means(chains);
  autocovariance.reset(chains, means);
  const auto n = static_cast<double>(chains.length());
  const double within = autocovariance.at(0) * n / (n - 1);
  const double between = means.size() > 1 ? variance_of(means.data(), means.size()) : 0;
  // Chains that disagree look correlated at every lag, so compute all the lags in one transform.
  if (between > 0.1 * within) autocovariance.at(chains.length() - 1);
  const double total = autocovariance.at(0) + between;
  const auto correlation = [&](std::size_t lag) {
    return lag == 0 ? 1 : 1 - (within - autocovariance.at(lag)) / total;
  };

  // The true sums of adjacent pairs of lags are positive and decreasing. So stop at the first pair
  // that is not positive, and cap each pair at the smallest so far.
  double sum = 0;
  double min_pair = kInfinity;
  double pair = 1 + correlation(1);
  std::size_t lag = 0;
  while (pair > 0 && lag + 5 < chains.length()) {
    min_pair = std::min(min_pair, pair);
    sum += min_pair;
    lag += 2;
    pair = correlation(lag) + correlation(lag + 1);
  }
  if (lag == 0) return 2;  // No pair was summed. The package posterior also returns 2 then.
  // Half weight for the next even lag stabilises the estimate on chains that alternate.
  const double last = pair >= 0 ? correlation(lag) : std::max(correlation(lag), 0.0);
  return std::max(2 * sum - 1 + last, 1 / std::log10(static_cast<double>(chains.size())));
}

std::vector<double> batch_means(const Chains& chains, std::size_t batch_size) {
  std::vector<double> means;
  for (std::size_t c = 0; c < chains.count(); ++c) {
    for (std::size_t i = chains.length() % batch_size; i < chains.length(); i += batch_size) {
      means.push_back(mean_of(chains[c] + i, batch_size));
    }
  }
  return means;
}

double asymptotic_variance(const Chains& chains, VarianceMethod method, std::size_t size,
                           Autocovariance& autocovariance) {
  if (method == VarianceMethod::kOverlapping) return overlapping_batch_variance(chains, size);
  if (method == VarianceMethod::kBatch) {
    const std::vector<double> means = batch_means(chains, size);
    return static_cast<double>(size) * variance_of(means.data(), means.size());
  }
  autocovariance.reset(chains, std::vector<double>(chains.count()));
  double sum = 0;
  for (std::size_t lag = size - 1; lag > 0; --lag) {
    const double fraction = static_cast<double>(lag) / static_cast<double>(size);
    sum += lag_weight(method, fraction) * autocovariance.at(lag);
  }
  return autocovariance.at(0) + 2 * sum;
}

std::size_t marginal_error_cut(const double* chain, std::size_t length) {
  double mean = 0, squares = 0;
  double min_error = kInfinity;
  std::size_t best = 0;
  for (std::size_t cut = length; cut-- > 0;) {
    const auto kept = static_cast<double>(length - cut);
    const double gap = chain[cut] - mean;
    mean += gap / kept;
    squares += gap * (chain[cut] - mean);
    if (cut <= length / 2 && squares / (kept * kept) <= min_error) {
      min_error = squares / (kept * kept);
      best = cut;
    }
  }
  return best;
}

}  // namespace buffon
