#include "mcmc/adaptation.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace buffon::mcmc {
namespace {

constexpr std::size_t kMinWindow = 10;

// Shrinks the correlations a little, so that even a few draws give an invertible matrix.
Vector regularised(const RunningCovariance& draws, std::size_t size) {
  constexpr double kRidge = 1e-3;
  Vector covariance = draws.covariance();
  const std::size_t stride = diagonal_stride(covariance, size);
  for (std::size_t j = 0; j < size; ++j) covariance[j * stride] *= 1 + kRidge;
  return covariance;
}

}  // namespace

void RunningCovariance::add(const Vector& point) {
  const std::size_t size = mean_.size();
  ++count_;
  for (std::size_t j = 0; j < size; ++j) {
    deviation_[j] = point[j] - mean_[j];
    mean_[j] += deviation_[j] / count_;
    const double weighted = deviation_[j] * (1 - 1 / count_);
    if (squares_.size() == size) {
      squares_[j] += deviation_[j] * weighted;
    } else {
      for (std::size_t i = 0; i <= j; ++i) squares_[j * size + i] += deviation_[i] * weighted;
    }
  }
}

void RunningCovariance::clear() {
  count_ = 0;
  std::fill(mean_.begin(), mean_.end(), 0);
  std::fill(squares_.begin(), squares_.end(), 0);
}

Vector RunningCovariance::covariance() const {
  Vector covariance = squares_;
  for (double& element : covariance) element /= count_;
  return covariance;
}

void DualAveraging::restart(double length) {
  count_ = 0;
  mean_error_ = 0;
  centre_ = average_ = std::log(length);
}

double DualAveraging::update(double acceptance) {
  constexpr double kOffset = 10;
  constexpr double kDecay = 0.75;
  constexpr double kMaxLogLength = 300;  // keeps the length finite on an improper target
  ++count_;
  mean_error_ += (target_ - acceptance - mean_error_) / (count_ + kOffset);
  const double log_length = std::clamp(centre_ - mean_error_ * std::sqrt(count_) / damping_,
                                       -kMaxLogLength, kMaxLogLength);
  average_ += (log_length - average_) * std::pow(count_, -kDecay);
  return std::exp(log_length);
}

double DualAveraging::best_length() const { return std::exp(average_); }

void AdaptationWindows::plan(std::size_t warmup) {
  last_end_ = warmup < 2 * kMinWindow ? 0 : warmup - std::max(warmup / 8, kMinWindow);
  open_next(0);
}

// Windows are counted back from the end. The last takes half of the time, and each earlier one
// takes a quarter of the time up to its own end.
void AdaptationWindows::open_next(std::size_t iteration) {
  end_ = iteration < last_end_ ? last_end_ : 0;
  for (std::size_t earlier = end_ / 2; earlier >= iteration + kMinWindow;
       earlier -= std::max(earlier / 4, kMinWindow)) {
    end_ = earlier;
  }
}

Vector shrunk_covariance(const RunningCovariance& positions, double variance, double weight) {
  const std::size_t size = positions.size();
  const double fraction = positions.count() / (positions.count() + weight);
  Vector covariance = positions.covariance();
  for (double& element : covariance) element *= fraction;
  const std::size_t stride = diagonal_stride(covariance, size);
  for (std::size_t j = 0; j < size; ++j) covariance[j * stride] += (1 - fraction) * variance;
  return covariance;
}

Vector matched_covariance(const RunningCovariance& positions, const RunningCovariance& gradients,
                          double max_growth) {
  const std::size_t size = positions.size();
  Vector covariance = regularised(positions, size);
  Vector precision = regularised(gradients, size);
  // A short window has no variance in some directions. That must not shrink the metric there.
  Vector min_precision = covariance;
  const std::size_t stride = diagonal_stride(covariance, size);
  for (std::size_t j = 0; j < size && stride > 1; ++j) {
    min_precision[j * stride] += static_cast<double>(size) / positions.count();
  }
  if (!invert_symmetric(min_precision, size)) return {};
  for (std::size_t j = 0; j < precision.size(); ++j) {
    precision[j] += min_precision[j] / (max_growth * max_growth);
  }
  return geometric_mean_with_inverse(std::move(covariance), std::move(precision), size);
}

}  // namespace buffon::mcmc
