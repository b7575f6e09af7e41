#include "mcmc/adaptation.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace buffon::mcmc {
namespace {

constexpr std::size_t kShortestWindow = 10;

// Shrinks the correlations a little, so that fewer draws than dimensions still give an inverse.
Vector regularised(const Moments& moments, std::size_t size) {
  constexpr double kRidge = 1e-3;
  Vector covariance = moments.covariance();
  const std::size_t stride = diagonal_stride(covariance, size);
  for (std::size_t j = 0; j < size; ++j) covariance[j * stride] *= 1 + kRidge;
  return covariance;
}

// The geometric mean of `x` and the inverse of `y`, by the iteration of Denman and Beavers (1976).
Vector geometric_mean(Vector x, Vector y, std::size_t size) {
  constexpr int kMaxIterations = 60;
  constexpr double kTolerance = 0.01;  // convergence is quadratic, so the error is its square
  const std::size_t stride = diagonal_stride(x, size);
  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    Vector x_inverse = x;
    Vector y_inverse = y;
    if (!invert(x_inverse, size) || !invert(y_inverse, size)) return {};
    double change = 0;
    for (std::size_t j = 0; j < x.size(); j += stride) {
      change = std::max({change, std::fabs(y_inverse[j] / x[j] - 1),  //
                         std::fabs(x_inverse[j] / y[j] - 1)});
    }
    for (std::size_t j = 0; j < x.size(); ++j) {
      x[j] = (x[j] + y_inverse[j]) / 2;
      y[j] = (y[j] + x_inverse[j]) / 2;
    }
    if (change < kTolerance) return x;
  }
  return {};
}

}  // namespace

void StepTuner::restart(double length) {
  count_ = 0;
  shortfall_ = 0;
  centre_ = average_ = std::log(length);
}

double StepTuner::update(double acceptance) {
  constexpr double kHeadStart = 10;
  constexpr double kForgetting = 0.75;
  constexpr double kWidestLog = 300;  // keeps a length finite on an improper target
  ++count_;
  shortfall_ += (target_ - acceptance - shortfall_) / (count_ + kHeadStart);
  const double log_length =
      std::clamp(centre_ - shortfall_ * std::sqrt(count_) / damping_, -kWidestLog, kWidestLog);
  average_ += (log_length - average_) * std::pow(count_, -kForgetting);
  return std::exp(log_length);
}

double StepTuner::best_length() const { return std::exp(average_); }

void Windows::plan(std::size_t warmup) {
  last_end_ = warmup < 2 * kShortestWindow ? 0 : warmup - std::max(warmup / 8, kShortestWindow);
  open_next(0);
}

// Counted back from the end: the last window is half of the time, and each one before a quarter.
void Windows::open_next(std::size_t iteration) {
  end_ = iteration < last_end_ ? last_end_ : 0;
  for (std::size_t earlier = end_ / 2; earlier >= iteration + kShortestWindow;
       earlier -= std::max(earlier / 4, kShortestWindow)) {
    end_ = earlier;
  }
}

Vector shrunk_covariance(const Moments& positions, double variance, double weight) {
  const std::size_t size = positions.variances().size();
  const double share = positions.count() / (positions.count() + weight);
  Vector covariance = positions.covariance();
  for (double& element : covariance) element *= share;
  const std::size_t stride = diagonal_stride(covariance, size);
  for (std::size_t j = 0; j < size; ++j) covariance[j * stride] += (1 - share) * variance;
  return covariance;
}

Vector matched_covariance(const Moments& positions, const Moments& gradients, double most_growth) {
  const std::size_t size = positions.variances().size();
  Vector spread = regularised(positions, size);
  Vector stiffness = regularised(gradients, size);
  // A short window has no spread at all in some directions, and is no reason to narrow them.
  Vector least_stiffness = spread;
  const std::size_t stride = diagonal_stride(spread, size);
  for (std::size_t j = 0; j < size && stride > 1; ++j) {
    least_stiffness[j * stride] += static_cast<double>(size) / positions.count();
  }
  if (!invert(least_stiffness, size)) return {};
  for (std::size_t j = 0; j < stiffness.size(); ++j) {
    stiffness[j] += least_stiffness[j] / (most_growth * most_growth);
  }
  return geometric_mean(std::move(spread), std::move(stiffness), size);
}

}  // namespace buffon::mcmc
