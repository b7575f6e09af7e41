// The three headline jobs, fused by hand on buffon's own SIMD kernels and streams, to show the best
// that a translated function could do. Like the engine, the regression takes logarithms of
// products.
#include <Rcpp/Lightest>

#include "simd/buffer.h"
#include "simd/wide-stream.h"

#include BUFFON_PATH_FILE

namespace {

using namespace buffon::BUFFON_PATH;
using buffon::Stream;
namespace path = buffon::BUFFON_PATH;

buffon::Key new_key() { return {static_cast<std::uint64_t>(R::unif_rand() * 0x1p53), 0}; }

double add_lanes(Real x) {
  double total = 0;
  for (std::size_t lane = 0; lane < kWidth; ++lane) total += x[lane];
  return total;
}

VectorPair<Real> load_pair(const double* x) { return {load(x), load(x + kWidth)}; }

[[gnu::flatten]] double log_likelihood(const double* x, const double* y, std::size_t n, double a,
                                       double b) {
  VectorPair<Real> total{};
  std::size_t i = 0;
  for (; i + 2 * kLogGroup <= n; i += 2 * kLogGroup) {
    VectorPair<Real> product{splat(1), splat(1)};
    for (std::size_t k = i; k < i + 2 * kLogGroup; k += 2 * kWidth) {
      const VectorPair<Real> eta = load_pair(x + k) * b + a;
      total = total + load_pair(y + k) * eta;
      product = product + product * path::exp(eta);
    }
    total = total - path::log(product);
  }
  double rest = 0;
  for (; i < n; ++i) rest += y[i] * (a + b * x[i]) - std::log1p(std::exp(a + b * x[i]));
  return add_lanes(total.first + total.second) + rest;
}

// The estimate and its standard error. Three short loops overlap better than one long one.
[[gnu::flatten]] std::vector<double> integrate(double points) {
  constexpr std::size_t kBatch = 640;
  constexpr double kWidthOfRange = 2 * buffon::kPi;
  alignas(64) double u[kBatch];
  alignas(64) double inner[kBatch];
  const auto keep = [&](std::size_t i, VectorPair<Real> x) {
    store(inner + i, x.first);
    store(inner + i + kWidth, x.second);
  };
  buffon::WideStream stream(new_key(), 0);
  VectorPair<Real> sum{};
  VectorPair<Real> squares{};
  double n = 0;
  for (; n < points; n += kBatch) {
    stream.fill_uniform(u, kBatch);
    for (std::size_t i = 0; i < kBatch; i += 2 * kWidth) {
      keep(i, path::log(load_pair(u + i) * kWidthOfRange + 1.0));
    }
    for (std::size_t i = 0; i < kBatch; i += 2 * kWidth) {
      keep(i, 1.0 / path::cos(load_pair(inner + i)));
    }
    for (std::size_t i = 0; i < kBatch; i += 2 * kWidth) {
      const VectorPair<Real> sine = path::sin(load_pair(inner + i));
      const VectorPair<Real> value = load_pair(u + i) * sine * sine;
      sum = sum + value;
      squares = squares + value * value;
    }
  }
  const double mean = add_lanes(sum.first + sum.second) / n;
  const double variance = add_lanes(squares.first + squares.second) / n - mean * mean;
  constexpr double kScale = kWidthOfRange * kWidthOfRange;
  return {kScale * mean, kScale * std::sqrt(variance / n)};
}

}  // namespace

// `scale` is a lower triangle.
// [[Rcpp::export]]
Rcpp::NumericVector logistic_walk(Rcpp::NumericVector x, Rcpp::NumericVector y,
                                  Rcpp::NumericVector start, Rcpp::NumericVector scale, int steps) {
  const buffon::Buffer aligned_x(x.size());
  const buffon::Buffer aligned_y(y.size());
  std::copy(x.begin(), x.end(), aligned_x.data());
  std::copy(y.begin(), y.end(), aligned_y.data());
  const auto log_density = [&](double a, double b) {
    return log_likelihood(aligned_x.data(), aligned_y.data(), x.size(), a, b) -
           (a * a + b * b) / 50;
  };
  Stream stream(new_key(), 0);
  Rcpp::NumericVector draws(2 * steps);
  double a = start[0];
  double b = start[1];
  double current = log_density(a, b);
  for (int i = 0; i < steps; ++i) {
    const double z = stream.normal();
    const double next_a = a + scale[0] * z;
    const double next_b = b + scale[1] * z + scale[3] * stream.normal();
    const double next = log_density(next_a, next_b);
    if (next - current > -stream.exponential())
      std::tie(a, b, current) = std::tie(next_a, next_b, next);
    draws[i] = a;
    draws[steps + i] = b;
  }
  return draws;
}

// [[Rcpp::export]]
Rcpp::NumericVector bimodal_walk(double x, double scale, int steps) {
  const auto log_density = [](double at) {
    return std::log(0.3 * std::exp(-0.2 * at * at) + 0.7 * std::exp(-0.2 * (at - 10) * (at - 10)));
  };
  Stream stream(new_key(), 0);
  Rcpp::NumericVector draws(Rcpp::no_init(steps));
  double current = log_density(x);
  double step = scale * stream.normal();
  for (double& draw : draws) {
    const double proposal = x + std::exchange(step, scale * stream.normal());
    const double threshold = current - stream.exponential();
    const double next = log_density(proposal);
    if (next > threshold) std::tie(x, current) = std::tie(proposal, next);
    draw = x;
  }
  return draws;
}

// [[Rcpp::export]]
std::vector<double> oscillating_integral(double points) { return integrate(points); }
