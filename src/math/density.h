// Log densities of R's families, safe on worker threads. They keep their digits for huge
// parameters, and give R's answers at the edges: NaN for an invalid parameter, -Inf outside the
// support. All take two parameters, so that one operation can serve them; some ignore the second.
#pragma once

namespace buffon {

// Up to this shape or count, cancellation costs a textbook formula about 1e-12 at most.
constexpr double kMaxFormulaShape = 1000;

double log_density_normal(double x, double mean, double sd);
double log_density_log_normal(double x, double meanlog, double sdlog);
double log_density_gamma(double x, double shape, double scale);
double log_density_beta(double x, double a, double b);
double log_density_student(double x, double df, double ignored = 0);
double log_density_cauchy(double x, double location, double scale);
double log_density_logistic(double x, double location, double scale);
double log_density_weibull(double x, double shape, double scale);
double log_density_uniform(double x, double min, double max);
double log_density_binomial(double x, double size, double prob);
double log_density_poisson(double x, double mean, double ignored = 0);
double log_density_negative_binomial(double x, double size, double prob);
double log_density_negative_binomial_mean(double x, double size, double mean);

// The Poisson and binomial log masses for any real counts, by the saddle-point expansion of Loader
// (2000), "Fast and accurate computation of binomial probabilities". q is 1 - p.
double log_poisson_kernel(double x, double mean);
double log_binomial_kernel(double successes, double failures, double p, double q);

// As in R, a number counts as whole within a relative distance of 1e-9, or 1e-7 before R 4.4.
bool is_fractional(double x);

}  // namespace buffon
