#include "models/credit.h"

#include <array>

#include "math/numbers.h"
#include "math/special.h"
#include "parallel/blocks.h"

namespace buffon::models {
namespace {

using draw::Numbers;

// So many of the draws are not tilted. That bounds the weights, and keeps the body of the law.
constexpr double kPlainShare = 0.25;
// And so many are tilted half as far. Losses between the body and the far tail would otherwise be
// drawn so seldom that their standard errors came out too small.
constexpr double kHalfwayShare = 0.15;

// One thread's state of the world: the factors, and what they mean for each debtor.
class Economy {
 public:
  Economy(const Portfolio& portfolio, Worker& worker)
      : portfolio_(portfolio),
        debtors_(portfolio.exposures.size()),
        law_(portfolio.law ? draw::build_distribution(*portfolio.law, worker) : nullptr),
        factors_(portfolio.loadings.size() / debtors_),
        scores_(law_ ? factors_.size() / law_->dimension() * law_->uniforms() : factors_.size()),
        uniforms_(std::max(debtors_, scores_.size())),
        predictors_(debtors_),
        log_odds_(debtors_),
        chances_(debtors_) {}

  const Numbers& scores() const { return scores_; }

  void draw_factors(draw::Source& source, const Numbers& shift = {}, double strength = 1) {
    source.normals(scores_.data(), scores_.size());
    kernels().add_multiple(strength, shift.data(), scores_.data(), shift.size());
    if (law_) {
      std::transform(scores_.begin(), scores_.end(), uniforms_.begin(),
                     [](double z) { return std::clamp(normal_cdf(z), 0x1p-53, 1 - 0x1p-53); });
      law_->from_uniforms(uniforms_.data(), factors_.size() / law_->dimension(), factors_.data());
    }
    predictors_ = portfolio_.intercepts;
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      kernels().add_multiple(law_ ? factors_[k] : scores_[k], &portfolio_.loadings[k * debtors_],
                             predictors_.data(), debtors_);
    }
  }

  const Numbers& default_chances() {
    if (portfolio_.is_probit) {
      std::transform(predictors_.begin(), predictors_.end(), chances_.begin(), normal_cdf);
    } else {
      draw::map_kernel("logistic", predictors_.data(), debtors_, chances_.data());
    }
    return chances_;
  }

  double draw_loss(draw::Source& source, const Numbers& chances) {
    source.uniforms(uniforms_.data(), debtors_);
    double loss = 0;
    for (std::size_t j = 0; j < debtors_; ++j) {
      loss += static_cast<double>(uniforms_[j] < chances[j]) * portfolio_.exposures[j];
    }
    return loss;
  }

  // A loss from the mixture of the plain and the tilted laws, with its weight.
  std::pair<double, double> draw_weighted_loss(draw::Source& source, const Tilt& tilt) {
    const double u = source.stream().uniform();
    const double drawn_strength = u < kPlainShare ? 0 : u < kPlainShare + kHalfwayShare ? 0.5 : 1;
    draw_factors(source, tilt.shift, drawn_strength);
    find_log_odds();
    const double twist = find_twist(tilt.loss);
    const double loss = draw_loss(source, twisted("logistic", drawn_strength * twist));
    const double untwisted = log_chance_of_no_loss(0);
    const auto ratio = [&](double strength) {
      double log_ratio = strength * twist * loss + log_chance_of_no_loss(strength * twist);
      for (std::size_t k = 0; k < tilt.shift.size(); ++k) {
        const double shift = strength * tilt.shift[k];
        log_ratio += shift * (scores_[k] - shift / 2);
      }
      return std::exp(log_ratio - untwisted);
    };
    constexpr double kTiltedShare = 1 - kPlainShare - kHalfwayShare;
    return {loss, 1 / (kPlainShare + kHalfwayShare * ratio(0.5) + kTiltedShare * ratio(1))};
  }

 private:
  // Beyond these odds a default is impossible or certain, as far as a double can tell.
  void find_log_odds() {
    constexpr double kFurthest = 750;
    std::transform(predictors_.begin(), predictors_.end(), log_odds_.begin(), [&](double x) {
      if (portfolio_.is_probit) {
        const double tail = normal_cdf(-std::fabs(x));
        x = std::copysign(std::log(tail / (1 - tail)), x);
      }
      return std::clamp(x, -kFurthest, kFurthest);
    });
  }

  // A function of sign * (log odds + twist * exposure), for each debtor.
  const Numbers& twisted(std::string_view function, double twist, double sign = 1) {
    chances_ = log_odds_;
    kernels().add_multiple(twist, portfolio_.exposures.data(), chances_.data(), debtors_);
    if (sign != 1) kernels().shift_and_scale(0, sign, chances_.data(), debtors_);
    draw::map_kernel(function, chances_.data(), debtors_, chances_.data());
    return chances_;
  }

  double log_chance_of_no_loss(double twist) {
    return kernels().sum(twisted("log_logistic", twist, -1).data(), debtors_);
  }

  // The least twist that raises the mean loss to `wanted`, by Newton's method on its log. Any value
  // would keep the weights right, so a rough one will do.
  double find_twist(double wanted) {
    const Numbers& exposures = portfolio_.exposures;
    const double unit = 1 / *std::max_element(exposures.begin(), exposures.end());
    double twist = 0;
    double low = 0;
    double high = kInfinity;
    for (int round = 0; round < 30; ++round) {
      twisted("logistic", twist);
      double mean = 0;
      double variance = 0;
      for (std::size_t j = 0; j < debtors_; ++j) {
        mean += exposures[j] * chances_[j];
        variance += exposures[j] * chances_[j] * exposures[j] * (1 - chances_[j]);
      }
      const double gap = wanted - mean;
      if ((twist == 0 && gap <= 0) || gap * gap < 0.01 * variance) break;
      (gap > 0 ? low : high) = twist;
      const double furthest = std::min(high, 2 * low + 10 * unit);
      twist += std::log(wanted / mean) * mean / variance;
      if (!(twist > low && twist < furthest)) twist = (low + furthest) / 2;
    }
    return twist;
  }

  const Portfolio& portfolio_;
  std::size_t debtors_;
  std::unique_ptr<draw::Distribution> law_;
  Numbers factors_, scores_, uniforms_, predictors_, log_odds_, chances_;
};

// Calls `body(economy, block, source, worker)` on the blocks of n draws.
template <typename Body>
void for_each_economy(const Portfolio& portfolio, std::size_t n, std::size_t in_block,
                      const Key& key, Runner& runner, Body body) {
  for_each_block(
      runner, n, in_block,
      [&](Worker& worker) { return std::make_unique<Economy>(portfolio, worker); },
      [&](Economy& economy, const Block& block, Worker& worker) {
        draw::Source source(key, block.index);
        body(economy, block, source, worker);
      });
}

// Several draws of the factors side by side, so that their products overlap.
constexpr std::size_t kSideBySide = 16;
using Lanes = std::array<double, kSideBySide>;

// The sum over the first `used` lanes of the product over debtors of 1 + chance * step.
std::complex<double> sum_of_products(const std::vector<Lanes>& chances, std::size_t used,
                                     const std::vector<std::complex<double>>& steps,
                                     const std::vector<std::size_t>& angles) {
  Lanes real{};
  Lanes imaginary{};
  std::fill_n(real.begin(), used, 1);
  for (std::size_t j = 0; j < chances.size(); ++j) {
    const std::complex<double> step = steps[angles[j]];
    for (std::size_t i = 0; i < kSideBySide; ++i) {
      const double a = 1 + chances[j][i] * step.real();
      const double b = chances[j][i] * step.imag();
      const double next = real[i] * a - imaginary[i] * b;
      imaginary[i] = real[i] * b + imaginary[i] * a;
      real[i] = next;
    }
    if (j % 64 != 63) continue;
    // A product only shrinks, and would be slow once it had become subnormal.
    bool has_vanished = true;
    for (std::size_t i = 0; i < kSideBySide; ++i) {
      if (std::fabs(real[i]) + std::fabs(imaginary[i]) < 1e-20) real[i] = imaginary[i] = 0;
      has_vanished = has_vanished && real[i] == 0 && imaginary[i] == 0;
    }
    if (has_vanished) break;
  }
  std::complex<double> sum = 0;
  for (std::size_t i = 0; i < kSideBySide; ++i) sum += std::complex<double>(real[i], imaginary[i]);
  return sum;
}

}  // namespace

Losses sample_losses(const Portfolio& portfolio, const std::optional<Tilt>& tilt, std::size_t n,
                     bool keeps_scores, const Key& key, Runner& runner) {
  constexpr std::size_t kDrawsInBlock = 512;
  Losses result{Numbers(n), Numbers(tilt ? n : 0), {}};
  std::vector<Numbers> scores(keeps_scores ? n : 0);
  const auto sample = [&](Economy& economy, const Block& block, draw::Source& source,
                          Worker& worker) {
    for (std::size_t i = block.start; i < block.start + block.size; ++i) {
      worker.check();
      if (tilt) {
        std::tie(result.losses[i], result.weights[i]) = economy.draw_weighted_loss(source, *tilt);
      } else {
        economy.draw_factors(source);
        result.losses[i] = economy.draw_loss(source, economy.default_chances());
      }
      if (keeps_scores) scores[i] = economy.scores();
    }
  };
  for_each_economy(portfolio, n, kDrawsInBlock, key, runner, sample);
  for (const Numbers& z : scores) result.scores.insert(result.scores.end(), z.begin(), z.end());
  return result;
}

std::vector<std::complex<double>> characteristic_functions(const Portfolio& portfolio,
                                                           std::size_t period, std::size_t batches,
                                                           std::size_t in_batch, const Key& key,
                                                           Runner& runner) {
  const std::vector<std::size_t> exposures(portfolio.exposures.begin(), portfolio.exposures.end());
  const std::size_t frequencies = period / 2 + 1;
  std::vector<std::complex<double>> steps(period);
  for (std::size_t k = 0; k < period; ++k) {
    steps[k] =
        std::polar(1.0, -2 * kPi * static_cast<double>(k) / static_cast<double>(period)) - 1.0;
  }
  std::vector<std::complex<double>> means(frequencies * batches);
  const auto average = [&](Economy& economy, const Block& batch, draw::Source& source,
                           Worker& worker) {
    std::vector<Lanes> chances(exposures.size());
    for_each_batch(batch, kSideBySide, worker, [&](std::size_t, std::size_t count) {
      for (std::size_t i = 0; i < count; ++i) {
        economy.draw_factors(source);
        const Numbers& drawn = economy.default_chances();
        for (std::size_t j = 0; j < drawn.size(); ++j) chances[j][i] = drawn[j];
      }
      std::vector<std::size_t> angles(exposures.size());
      for (std::size_t k = 0; k < frequencies; ++k) {
        if (k % 64 == 0) worker.check();
        means[batch.index * frequencies + k] +=
            sum_of_products(chances, count, steps, angles) / static_cast<double>(in_batch);
        for (std::size_t j = 0; j < angles.size(); ++j) {
          angles[j] += exposures[j];
          angles[j] -= angles[j] >= period ? period : 0;
        }
      }
    });
  };
  for_each_economy(portfolio, batches * in_batch, in_batch, key, runner, average);
  return means;
}

}  // namespace buffon::models
