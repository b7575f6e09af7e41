#include "random/variates.h"

#include <algorithm>
#include <cmath>

#include "math/density.h"

namespace buffon {
namespace {

// The hats of both transformed rejection methods hold from this mean on.
constexpr double kMinMeanForRejection = 10;

// Inversion, where `ratio(k)` is mass(k + 1) / mass(k). If rounding leaves the uniform beyond
// the total mass, it is drawn again.
template <typename Ratio>
double search_from_zero(Stream& stream, double mass_at_zero, Ratio ratio) {
  while (true) {
    double rest = stream.uniform();
    double mass = mass_at_zero;
    for (int k = 0; mass > 0; ++k) {
      if (rest <= mass) return k;
      rest -= mass;
      mass *= ratio(k);
    }
  }
}

}  // namespace

GammaSampler::GammaSampler(double shape)
    : shape_(shape),
      centre_(shape + (shape < 1 ? 2.0 : -1.0) / 3),
      spread_(1 / (3 * std::sqrt(centre_))) {}

bool GammaSampler::accepts_exactly(double normal, double uniform) const {
  const double t = spread_ * normal;
  if (t <= -1) return false;
  const double square = normal * normal;
  return std::log(uniform) < square / 2 + centre_ * (3 * (std::log1p(t) - t) - t * t * (3 + t));
}

double GammaSampler::raised_draw(Stream& stream) const {
  while (true) {
    const double normal = stream.normal();
    if (accepts(normal, stream.uniform())) return proposal(normal);
  }
}

double GammaSampler::operator()(Stream& stream) const {
  const double raised = raised_draw(stream);
  return shape_ < 1 ? raised * std::exp(-stream.exponential() / shape_) : raised;
}

double GammaSampler::log_draw(Stream& stream) const {
  const double raised = std::log(raised_draw(stream));
  return shape_ < 1 ? raised - stream.exponential() / shape_ : raised;
}

double draw_beta(Stream& stream, const GammaSampler& a, const GammaSampler& b) {
  const double x = a.raised_draw(stream);
  const double y = b.raised_draw(stream);
  const double min_shape = std::min(a.shape(), b.shape());
  if (min_shape >= 1) return 1 / (1 + y / x);
  // Both gammas may underflow. So the ratio of their small factors is formed from logs, which are
  // scaled to stay finite.
  const auto scaled_log_factor = [&](double shape) {
    return shape < 1 ? -stream.exponential() * (min_shape / shape) : 0;
  };
  const double of_x = scaled_log_factor(a.shape());
  const double log_odds_factor = (of_x - scaled_log_factor(b.shape())) / min_shape;
  const double factor = std::exp(-std::fabs(log_odds_factor));
  return log_odds_factor < 0 ? x * factor / (x * factor + y) : 1 - y * factor / (x + y * factor);
}

NormalExcess::NormalExcess(double start, double width)
    : best_excess_(2 / (start + std::hypot(start, 2))),
      rate_(start + best_excess_),
      reach_(std::expm1(-rate_ * width)),
      min_miss_(std::max(best_excess_ - width, 0.0)) {}

double NormalExcess::operator()(Stream& stream) const {
  while (true) {
    const double excess =
        (reach_ == -1 ? stream.exponential() : -std::log1p(stream.uniform() * reach_)) / rate_;
    const double miss = excess - best_excess_;
    if (2 * stream.exponential() > miss * miss - min_miss_ * min_miss_) return excess;
  }
}

PoissonSampler::PoissonSampler(double mean) : mean_(mean) {
  if (mean < kMinMeanForRejection) {
    mass_at_zero_ = std::exp(-mean);
  } else {
    width_ = 0.931 + 2.53 * std::sqrt(mean);
    squeeze_ = 0.9277 - 3.6224 / (width_ - 2);
  }
}

double PoissonSampler::operator()(Stream& stream) const {
  if (mean_ < kMinMeanForRejection) {
    return search_from_zero(stream, mass_at_zero_, [&](int k) { return mean_ / (k + 1); });
  }
  const double tail = -0.059 + 0.02483 * width_;
  while (true) {
    const double u = stream.uniform() - 0.5;
    const double v = stream.uniform();
    const double margin = 0.5 - std::fabs(u);
    const double k = std::floor((2 * tail / margin + width_) * u + mean_ + 0.43);
    if (margin >= 0.07 && v <= squeeze_) return k;
    if (k < 0 || (margin < 0.013 && v > margin)) continue;
    const double hat = (1.1239 + 1.1328 / (width_ - 3.4)) / (tail / (margin * margin) + width_);
    if (std::log(v * hat) <= log_poisson_kernel(k, mean_)) return k;
  }
}

BinomialSampler::BinomialSampler(double size, double prob)
    : size_(size), rarer_prob_(std::min(prob, 1 - prob)), counts_failures_(prob > 0.5) {
  if (size * rarer_prob_ < kMinMeanForRejection) {
    mass_at_zero_ = std::exp(size * std::log1p(-rarer_prob_));
  } else {
    sd_ = std::sqrt(size * rarer_prob_ * (1 - rarer_prob_));
  }
}

double BinomialSampler::operator()(Stream& stream) const {
  const double count = count_rarer_outcome(stream);
  return counts_failures_ ? size_ - count : count;
}

double BinomialSampler::count_rarer_outcome(Stream& stream) const {
  const double prob = rarer_prob_;
  if (size_ * prob < kMinMeanForRejection) {
    const double odds = prob / (1 - prob);
    return search_from_zero(stream, mass_at_zero_,
                            [&](int k) { return odds * (size_ - k) / (k + 1); });
  }
  const double width = 1.15 + 2.53 * sd_;
  const double tail = -0.0873 + 0.0248 * width + 0.01 * prob;
  while (true) {
    const double u = stream.uniform() - 0.5;
    const double v = stream.uniform();
    const double margin = 0.5 - std::fabs(u);
    const double k = std::floor((2 * tail / margin + width) * u + size_ * prob + 0.5);
    if (k < 0 || k > size_) continue;
    if (margin >= 0.07 && v <= 0.92 - 4.2 / width) return k;
    const double hat = (2.83 + 5.1 / width) * sd_ / (tail / (margin * margin) + width);
    const double mode = std::floor((size_ + 1) * prob);
    const auto log_mass = [&](double j) {
      return log_binomial_kernel(j, size_ - j, prob, 1 - prob);
    };
    if (std::log(v * hat) <= log_mass(k) - log_mass(mode)) return k;
  }
}

}  // namespace buffon
