#include "models/credit.h"

#include <array>

#include "math/numbers.h"
#include "math/special.h"
#include "parallel/blocks.h"

namespace buffon::models {
namespace {

using draw::Numbers;

// With this probability a draw is not tilted, which bounds the weights and covers ordinary losses.
constexpr double kPlainProb = 0.25;
// With this one it is tilted half as far. Otherwise losses between the ordinary and the far tail
// would be drawn so seldom that their standard errors came out too small.
constexpr double kHalfwayProb = 0.15;

// Draws the factors, and then the defaults given the factors. Each thread has its own.
class LossSampler {
 public:
  LossSampler(const Portfolio& portfolio, Worker& worker)
      : portfolio_(portfolio),
        debtors_(portfolio.exposures.size()),
        dist_(portfolio.factor_spec ? draw::build_distribution(*portfolio.factor_spec, worker)
                                    : nullptr),
        factors_(portfolio.loadings.size() / debtors_),
        scores_(dist_ ? factors_.size() / dist_->dimension() * dist_->uniforms() : factors_.size()),
        uniforms_(std::max(debtors_, scores_.size())),
        predictors_(debtors_),
        log_odds_(debtors_),
        probs_(debtors_) {}

  const Numbers& scores() const { return scores_; }

  void draw_factors(draw::Source& source, const Numbers& shift = {}, double strength = 1) {
    source.normals(scores_.data(), scores_.size());
    kernels().add_multiple(strength, shift.data(), scores_.data(), shift.size());
    if (dist_) {
      std::transform(scores_.begin(), scores_.end(), uniforms_.begin(),
                     [](double z) { return std::clamp(normal_cdf(z), 0x1p-53, 1 - 0x1p-53); });
      dist_->from_uniforms(uniforms_.data(), factors_.size() / dist_->dimension(), factors_.data());
    }
    predictors_ = portfolio_.intercepts;
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      kernels().add_multiple(dist_ ? factors_[k] : scores_[k], &portfolio_.loadings[k * debtors_],
                             predictors_.data(), debtors_);
    }
  }

  const Numbers& default_probs() {
    if (portfolio_.is_probit) {
      std::transform(predictors_.begin(), predictors_.end(), probs_.begin(), normal_cdf);
    } else {
      draw::map_kernel("logistic", predictors_.data(), debtors_, probs_.data());
    }
    return probs_;
  }

  double draw_loss(draw::Source& source, const Numbers& probs) {
    source.uniforms(uniforms_.data(), debtors_);
    double loss = 0;
    for (std::size_t j = 0; j < debtors_; ++j) {
      loss += static_cast<double>(uniforms_[j] < probs[j]) * portfolio_.exposures[j];
    }
    return loss;
  }

  // Draws from the mixture of the plain and tilted distributions. Returns the loss and its weight.
  std::pair<double, double> draw_weighted_loss(draw::Source& source, const Tilt& tilt) {
    const double u = source.stream().uniform();
    const double drawn_strength = u < kPlainProb ? 0 : u < kPlainProb + kHalfwayProb ? 0.5 : 1;
    draw_factors(source, tilt.shift, drawn_strength);
    find_log_odds();
    const double twist = find_twist(tilt.loss);
    const double loss = draw_loss(source, twisted("logistic", drawn_strength * twist));
    const double untwisted = log_prob_no_loss(0);
    const auto ratio = [&](double strength) {
      double log_ratio = strength * twist * loss + log_prob_no_loss(strength * twist);
      for (std::size_t k = 0; k < tilt.shift.size(); ++k) {
        const double shift = strength * tilt.shift[k];
        log_ratio += shift * (scores_[k] - shift / 2);
      }
      return std::exp(log_ratio - untwisted);
    };
    constexpr double kTiltedProb = 1 - kPlainProb - kHalfwayProb;
    return {loss, 1 / (kPlainProb + kHalfwayProb * ratio(0.5) + kTiltedProb * ratio(1))};
  }

 private:
  // Beyond these log odds, the probability of default rounds to 0 or 1.
  void find_log_odds() {
    constexpr double kMaxLogOdds = 750;
    std::transform(predictors_.begin(), predictors_.end(), log_odds_.begin(), [&](double x) {
      if (portfolio_.is_probit) {
        const double tail = normal_cdf(-std::fabs(x));
        x = std::copysign(std::log(tail / (1 - tail)), x);
      }
      return std::clamp(x, -kMaxLogOdds, kMaxLogOdds);
    });
  }

  // Applies `function` to sign * (log odds + twist * exposure) for each debtor.
  const Numbers& twisted(std::string_view function, double twist, double sign = 1) {
    probs_ = log_odds_;
    kernels().add_multiple(twist, portfolio_.exposures.data(), probs_.data(), debtors_);
    if (sign != 1) kernels().shift_and_scale(0, sign, probs_.data(), debtors_);
    draw::map_kernel(function, probs_.data(), debtors_, probs_.data());
    return probs_;
  }

  double log_prob_no_loss(double twist) {
    return kernels().sum(twisted("log_logistic", twist, -1).data(), debtors_);
  }

  // Finds the twist that raises the mean loss to `wanted`, by Newton's method on the log of the
  // mean. The weights are right for any twist, so a rough one will do.
  double find_twist(double wanted) {
    const Numbers& exposures = portfolio_.exposures;
    const double unit = 1 / *std::max_element(exposures.begin(), exposures.end());
    double twist = 0;
    double low = 0;
    double high = kInfinity;
    for (int iteration = 0; iteration < 30; ++iteration) {
      twisted("logistic", twist);
      double mean = 0;
      double variance = 0;
      for (std::size_t j = 0; j < debtors_; ++j) {
        mean += exposures[j] * probs_[j];
        variance += exposures[j] * probs_[j] * exposures[j] * (1 - probs_[j]);
      }
      const double gap = wanted - mean;
      if ((twist == 0 && gap <= 0) || gap * gap < 0.01 * variance) break;
      (gap > 0 ? low : high) = twist;
      const double max_twist = std::min(high, 2 * low + 10 * unit);
      twist += std::log(wanted / mean) * mean / variance;
      if (!(twist > low && twist < max_twist)) twist = (low + max_twist) / 2;
    }
    return twist;
  }

  const Portfolio& portfolio_;
  std::size_t debtors_;
  std::unique_ptr<draw::Distribution> dist_;
  Numbers factors_, scores_, uniforms_, predictors_, log_odds_, probs_;
};

// The products for several draws of the factors are computed together, in SIMD lanes.
constexpr std::size_t kDrawsInLanes = 16;
using Lanes = std::array<double, kDrawsInLanes>;

// Sums, over the first `used` lanes, the product over debtors of 1 + probability * step.
std::complex<double> sum_of_products(const std::vector<Lanes>& probs, std::size_t used,
                                     const std::vector<std::complex<double>>& steps,
                                     const std::vector<std::size_t>& angles) {
  Lanes real{};
  Lanes imaginary{};
  std::fill_n(real.begin(), used, 1);
  for (std::size_t j = 0; j < probs.size(); ++j) {
    const std::complex<double> step = steps[angles[j]];
    for (std::size_t i = 0; i < kDrawsInLanes; ++i) {
      const double a = 1 + probs[j][i] * step.real();
      const double b = probs[j][i] * step.imag();
      const double next = real[i] * a - imaginary[i] * b;
      imaginary[i] = real[i] * b + imaginary[i] * a;
      real[i] = next;
    }
    if (j % 64 != 63) continue;
    // The products only shrink. Tiny ones are set to 0, because subnormal arithmetic is slow.
    bool has_vanished = true;
    for (std::size_t i = 0; i < kDrawsInLanes; ++i) {
      if (std::fabs(real[i]) + std::fabs(imaginary[i]) < 1e-20) real[i] = imaginary[i] = 0;
      has_vanished = has_vanished && real[i] == 0 && imaginary[i] == 0;
    }
    if (has_vanished) break;
  }
  std::complex<double> sum = 0;
  for (std::size_t i = 0; i < kDrawsInLanes; ++i)
    sum += std::complex<double>(real[i], imaginary[i]);
  return sum;
}

}  // namespace

Losses sample_losses(const Portfolio& portfolio, const std::optional<Tilt>& tilt, std::size_t n,
                     bool keeps_scores, const Key& key, Runner& runner) {
  constexpr std::size_t kDrawsInBlock = 512;
  Losses result{Numbers(n), Numbers(tilt ? n : 0), {}};
  std::vector<Numbers> scores(keeps_scores ? n : 0);
  const auto sample = [&](LossSampler& sampler, const Block& block, Worker& worker) {
    draw::Source source(key, block.index);
    for (std::size_t i = block.start; i < block.start + block.size; ++i) {
      worker.check();
      if (tilt) {
        std::tie(result.losses[i], result.weights[i]) = sampler.draw_weighted_loss(source, *tilt);
      } else {
        sampler.draw_factors(source);
        result.losses[i] = sampler.draw_loss(source, sampler.default_probs());
      }
      if (keeps_scores) scores[i] = sampler.scores();
    }
  };
  const auto make = [&](Worker& w) { return std::make_unique<LossSampler>(portfolio, w); };
  for_each_block(runner, n, kDrawsInBlock, make, sample);
  for (const Numbers& z : scores) result.scores.insert(result.scores.end(), z.begin(), z.end());
  return result;
}

std::vector<std::complex<double>> characteristic_functions(const Portfolio& portfolio,
                                                           std::size_t period, std::size_t batches,
                                                           std::size_t batch_draws, const Key& key,
                                                           Runner& runner) {
  const std::vector<std::size_t> exposures(portfolio.exposures.begin(), portfolio.exposures.end());
  const std::size_t frequencies = period / 2 + 1;
  std::vector<std::complex<double>> steps(period);
  for (std::size_t k = 0; k < period; ++k) {
    steps[k] =
        std::polar(1.0, -2 * kPi * static_cast<double>(k) / static_cast<double>(period)) - 1.0;
  }
  std::vector<std::complex<double>> means(frequencies * batches);
  const auto average = [&](LossSampler& sampler, const Block& batch, Worker& worker) {
    draw::Source source(key, batch.index);
    std::vector<Lanes> probs(exposures.size());
    for_each_batch(batch, kDrawsInLanes, worker, [&](std::size_t, std::size_t count) {
      for (std::size_t i = 0; i < count; ++i) {
        sampler.draw_factors(source);
        const Numbers& drawn = sampler.default_probs();
        for (std::size_t j = 0; j < drawn.size(); ++j) probs[j][i] = drawn[j];
      }
      std::vector<std::size_t> angles(exposures.size());
      for (std::size_t k = 0; k < frequencies; ++k) {
        if (k % 64 == 0) worker.check();
        means[batch.index * frequencies + k] +=
            sum_of_products(probs, count, steps, angles) / static_cast<double>(batch_draws);
        for (std::size_t j = 0; j < angles.size(); ++j) {
          angles[j] += exposures[j];
          angles[j] -= angles[j] >= period ? period : 0;
        }
      }
    });
  };
  const auto make = [&](Worker& w) { return std::make_unique<LossSampler>(portfolio, w); };
  for_each_block(runner, batches * batch_draws, batch_draws, make, average);
  return means;
}

}  // namespace buffon::models
