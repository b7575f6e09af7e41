#include "mcmc/screen.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "math/numbers.h"

namespace buffon::mcmc {
namespace {

// The means of the first four powers of the deviations from `origin`.
std::array<double, 4> power_means(const double* x, std::size_t n, double origin) {
  std::array<TwoLanes, 4> sums{};
  const auto add = [&](TwoLanes deviation) {
    const TwoLanes square = deviation * deviation;
    sums[0] += deviation;
    sums[1] += square;
    sums[2] += square * deviation;
    sums[3] += square * square;
  };
  for (std::size_t i = 0; i + 1 < n; i += 2) add(TwoLanes{x[i], x[i + 1]} - origin);
  if (n % 2 == 1) add(TwoLanes{x[n - 1] - origin, 0});
  std::array<double, 4> means{};
  for (std::size_t k = 0; k < 4; ++k) means[k] = (sums[k][0] + sums[k][1]) / static_cast<double>(n);
  return means;
}

// Two running extremes of each kind let the processor overlap the comparisons.
void widen_range(const double* x, std::size_t n, Screen& screen) {
  double min[2] = {screen.min, x[n - 1]};
  double max[2] = {screen.max, x[n - 1]};
  for (std::size_t i = 0; i + 1 < n; i += 2) {
    for (std::size_t k = 0; k < 2; ++k) {
      min[k] = std::min(min[k], x[i + k]);
      max[k] = std::max(max[k], x[i + k]);
    }
  }
  screen.min = std::min(min[0], min[1]);
  screen.max = std::max(max[0], max[1]);
}

// `means` are of batches in order, of which `per_half` make half a chain.
double rough_ess(const std::vector<double>& means, std::size_t per_half, double variance) {
  const auto ess_of = [=](const std::vector<double>& x) {
    return static_cast<double>(x.size()) * variance / variance_of(x.data(), x.size());
  };
  const Chains halves(means.data(), per_half, means.size() / per_half);
  return std::min(ess_of(means), ess_of(chain_means(halves)));
}

}  // namespace

Screen screen_variable(const Chains& draws) {
  constexpr std::size_t kHalfOfBatches = 20;
  const std::size_t length = draws.length();
  const std::size_t per_half = std::min((kHalfOfBatches - 1) / draws.count() + 1, length / 2);
  const double origin = draws[0][length - 1];
  Screen screen{0, 0, 0, kInfinity, -kInfinity, 0, 0};
  std::vector<double> means, squares;
  double third = 0, fourth = 0;
  for (std::size_t c = 0; c < draws.count(); ++c) {
    const double* chain = draws[c];
    screen.stuck_chains += std::equal(chain + 1, chain + length, chain) ? 1 : 0;
    for (std::size_t batch = 0, begin = 0; batch < 2 * per_half; ++batch) {
      const std::size_t end = (batch + 1) * length / (2 * per_half);
      const std::array<double, 4> powers = power_means(chain + begin, end - begin, origin);
      widen_range(chain + begin, end - begin, screen);
      means.push_back(powers[0]);
      squares.push_back(powers[1]);
      third += powers[2];
      fourth += powers[3];
      begin = end;
    }
  }
  const auto batches = static_cast<double>(means.size());
  const double shift = mean_of(means.data(), means.size());
  for (std::size_t b = 0; b < means.size(); ++b) squares[b] += shift * (shift - 2 * means[b]);
  const double variance = mean_of(squares.data(), squares.size());
  fourth =
      (fourth - 4 * shift * third) / batches + shift * shift * (6 * variance + 3 * shift * shift);
  screen.mean = origin + shift;
  screen.sd = std::sqrt(variance);
  screen.kurtosis = fourth / (variance * variance);
  screen.ess = rough_ess(means, per_half, variance);
  // The squared deviations of a variable with two values may not vary at all.
  if (screen.kurtosis > 1.01) {
    screen.ess = std::min(screen.ess, rough_ess(squares, per_half, fourth - variance * variance));
  }
  return screen;
}

}  // namespace buffon::mcmc
