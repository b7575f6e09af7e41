// Special functions that are safe on worker threads, with R's answers at the edges.
#pragma once

namespace buffon {

double gamma_function(double x);
double log_gamma(double x);
double digamma(double x);
double trigamma(double x);
double tetragamma(double x);
double log_beta(double a, double b);

// log(x!) less Stirling's approximation of it.
double stirling_error(double x);

// log(1 + x) - x
double log1p_minus_x(double x);

// log(1 - exp(x)) for x <= 0
double log_complement(double x);

// The standard normal distribution.
double normal_cdf(double x);
double log_normal_cdf(double x);
double log_normal_cdf_derivative(double x);
double normal_quantile(double p);
double normal_quantile_of_log(double log_p);

enum class Tail { kLower, kUpper };

inline Tail other(Tail tail) { return tail == Tail::kLower ? Tail::kUpper : Tail::kLower; }

// x for the lower tail, and -x for the upper.
inline double toward(Tail tail, double x) { return tail == Tail::kLower ? x : -x; }

// The regularised incomplete functions, for finite positive shapes and x inside the support.
double incomplete_gamma(double x, double shape, Tail tail);
double incomplete_beta(double x, double a, double b, Tail tail);

}  // namespace buffon
