// The three headline jobs, fused by hand on buffon's own kernels and streams: what a translated
// function could cost at best. The logistic regression pools its logarithms, as the engine does.
// [[Rcpp::plugins(cpp17)]]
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

Twice<Real> load_twice(const double* x) { return {load(x), load(x + kWidth)}; }

[[gnu::flatten]] double log_likelihood(const double* x, const double* y, std::size_t n, double a,
                                       double b) {
  Twice<Real> total{};
  std::size_t i = 0;
  for (; i + 2 * kPool <= n; i += 2 * kPool) {
    Twice<Real> product{splat(1), splat(1)};
    for (std::size_t k = i; k < i + 2 * kPool; k += 2 * kWidth) {
      const Twice<Real> eta = load_twice(x + k) * b + a;
      total = total + load_twice(y + k) * eta;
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
  constexpr std::size_t kBlock = 640;
  constexpr double kWidthOfRange = 2 * buffon::kPi;
  alignas(64) double u[kBlock];
  alignas(64) double inner[kBlock];
  const auto keep = [&](std::size_t i, Twice<Real> x) {
    store(inner + i, x.first);
    store(inner + i + kWidth, x.second);
  };
  buffon::WideStream stream(new_key(), 0);
  Twice<Real> sum{};
  Twice<Real> squares{};
  double n = 0;
  for (; n < points; n += kBlock) {
    stream.fill_uniform(u, kBlock);
    for (std::size_t i = 0; i < kBlock; i += 2 * kWidth) {
      keep(i, path::log(load_twice(u + i) * kWidthOfRange + 1.0));
    }
    for (std::size_t i = 0; i < kBlock; i += 2 * kWidth) {
      keep(i, 1.0 / path::cos(load_twice(inner + i)));
    }
    for (std::size_t i = 0; i < kBlock; i += 2 * kWidth) {
      const Twice<Real> sine = path::sin(load_twice(inner + i));
      const Twice<Real> value = load_twice(u + i) * sine * sine;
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
  double height = log_density(a, b);
  for (int i = 0; i < steps; ++i) {
    const double z = stream.normal();
    const double next_a = a + scale[0] * z;
    const double next_b = b + scale[1] * z + scale[3] * stream.normal();
    const double next = log_density(next_a, next_b);
    if (next - height > -stream.exponential())
      std::tie(a, b, height) = std::tie(next_a, next_b, next);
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
  double height = log_density(x);
  double step = scale * stream.normal();
  for (double& draw : draws) {
    const double proposal = x + std::exchange(step, scale * stream.normal());
    const double least = height - stream.exponential();
    const double next = log_density(proposal);
    if (next > least) std::tie(x, height) = std::tie(proposal, next);
    draw = x;
  }
  return draws;
}

// [[Rcpp::export]]
std::vector<double> oscillating_integral(double points) { return integrate(points); }
