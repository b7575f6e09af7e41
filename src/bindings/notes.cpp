// The lecture notes' eight functions. They draw from R's own generator and round as R does, step by
// step, so that they give the notes' numbers. Those numbers must never change.
#include <array>

#include "bindings/common.h"
#include "math/numbers.h"

namespace {

using buffon::kPi;

double uniform() { return R::runif(0, 1); }
double normal() { return R::rnorm(0, 1); }

// Returns a * b, rounded as in R. `volatile` stops the compiler from fusing it with an addition.
double times(double a, double b) {
  const volatile double product = a * b;
  return product;
}

template <typename Body>
void repeat(R_xlen_t count, Body body) {
  constexpr R_xlen_t kBetweenChecks = 1 << 16;
  for (R_xlen_t i = 0; i < count; ++i) {
    if (i % kBetweenChecks == kBetweenChecks - 1) Rcpp::checkUserInterrupt();
    body(i);
  }
}

// `ratio(x, y)` is the acceptance ratio of a move from x to y.
template <typename Propose, typename Ratio>
Rcpp::List metropolis_hastings(int steps, double start, Propose propose, Ratio ratio) {
  Rcpp::NumericVector x(R_xlen_t{steps} + 1);
  x[0] = start;
  double accepted = 0;
  repeat(steps, [&](R_xlen_t i) {
    const double y = propose(x[i]);
    const bool moves = uniform() < ratio(x[i], y);
    x[i + 1] = moves ? y : x[i];
    accepted += moves ? 1 : 0;
  });
  return Rcpp::List::create(Rcpp::Named("acc") = accepted, Rcpp::Named("x") = x);
}

}  // namespace

// Returns the fraction of hits after each throw.
// [[Rcpp::export]]
Rcpp::NumericVector cpp_buf(int n, double d, double l) {
  Rcpp::NumericVector values(n);
  repeat(n, [&](R_xlen_t i) { values[i] = uniform() * d / 2; });
  double hits = 0;
  repeat(n, [&](R_xlen_t i) {
    hits += l * std::cos(uniform() * kPi / 2) / 2 > values[i] ? 1 : 0;
    values[i] = hits / static_cast<double>(i + 1);
  });
  return values;
}

// [[Rcpp::export]]
Rcpp::List cpp_rejsim(int n) {
  Rcpp::NumericVector sample(n);
  double attempts = 0;
  repeat(n, [&](R_xlen_t i) {
    for (bool is_accepted = false; !is_accepted; ++attempts) {
      // This is -log(u) by R's own logarithm, whose last digit can differ from ours on Windows.
      const double z = sample[i] = R::qexp(uniform(), 1, 0, 0);
      const double envelope = std::exp(-z);
      is_accepted = uniform() * envelope < z * z * envelope && z < 1;
    }
  });
  return Rcpp::List::create(Rcpp::Named("sample") = sample, Rcpp::Named("count") = attempts);
}

// [[Rcpp::export]]
Rcpp::NumericMatrix cpp_bvnsim(int n, const Rcpp::NumericVector& m, const Rcpp::NumericVector& s,
                               double r) {
  Rcpp::NumericMatrix draws(n, 2);
  const double shrinkage = std::sqrt(1 - times(r, r));
  const double regression = r * s[1] / s[0];
  repeat(n, [&](R_xlen_t i) { draws[i] = times(normal(), s[0]) + m[0]; });
  repeat(n, [&](R_xlen_t i) {
    draws[n + i] = times(normal() * s[1], shrinkage) + m[1] + times(regression, draws[i] - m[0]);
  });
  return draws;
}

// Returns the terms, because the notes' numbers come from R's mean(), which uses long double.
// [[Rcpp::export]]
Rcpp::NumericVector cpp_impsamp(int n) {
  Rcpp::NumericVector terms(n);
  repeat(n, [&](R_xlen_t i) {
    const double x = 2 / uniform();
    const double square = times(x, x);
    terms[i] = square / (2 * kPi * (1 + square));
  });
  return terms;
}

// [[Rcpp::export]]
Rcpp::NumericVector cpp_smc(int n, double p, double x0) {
  // R's rmultinom() normalises its probabilities first.
  std::array<double, 3> cells{p, 1 - 2 * p, p};
  const double total = cells[0] + cells[1] + cells[2];
  for (double& cell : cells) cell /= total;
  Rcpp::NumericVector x(n);
  x[0] = x0;
  repeat(n - 1, [&](R_xlen_t i) {
    std::array<int, 3> drawn{};
    ::Rf_rmultinom(1, cells.data(), 3, drawn.data());
    x[i + 1] = x[i] == 0 ? drawn[0] - drawn[2] : drawn[1] == 1 ? x[i] : 0;
  });
  return x;
}

// [[Rcpp::export]]
Rcpp::NumericMatrix cpp_bivngibbs(double rho, int n, bool as_printed) {
  Rcpp::NumericMatrix draws(n, 2);
  const double sd = std::sqrt(1 - times(rho, rho));
  double first = 0;
  double second = 0;
  repeat(n, [&](R_xlen_t i) {
    if (as_printed && i == 0) return;
    const double previous = first;
    draws[i] = first = times(normal(), sd) + times(rho, second);
    draws[n + i] = second = times(normal(), sd) + times(rho, as_printed ? previous : first);
  });
  return draws;
}

// [[Rcpp::export]]
Rcpp::List cpp_indsamp(int m, double x0) {
  return metropolis_hastings(
      m, x0, [](double) { return R::rexp(1); },
      [](double x, double y) {
        return R_pow(y + 1, -3) * std::exp(-x) / std::exp(-y) / R_pow(x + 1, -3);
      });
}

// [[Rcpp::export]]
Rcpp::List cpp_rwmh(int n, double x0, double s) {
  return metropolis_hastings(
      n, x0, [s](double x) { return x + times(s, normal()); },
      [](double x, double y) { return std::exp(-times(y, y) / 2 + times(x, x) / 2); });
}
