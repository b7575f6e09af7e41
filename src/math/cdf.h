// Log tail probabilities of R's families, safe on worker threads, with R's answers at the edges.
// The result's tangent is the derivative in the direction of the arguments' tangents. A plain
// double has a tangent of zero. All take two parameters, and some ignore the second.
#pragma once

#include "math/dual.h"
#include "math/special.h"

namespace buffon {

// The log of a tail at a point that has all the mass at or below it, or else none.
inline double all_or_none(bool is_all_below, Tail tail) {
  return is_all_below == (tail == Tail::kLower) ? 0 : -kInfinity;
}

Dual log_cdf_log_normal(Dual x, Dual meanlog, Dual sdlog, Tail tail);
Dual log_cdf_gamma(Dual x, Dual shape, Dual scale, Tail tail);
Dual log_cdf_exponential(Dual x, Dual scale, Dual ignored, Tail tail);
Dual log_cdf_beta(Dual x, Dual a, Dual b, Tail tail);
Dual log_cdf_student(Dual x, Dual df, Dual ignored, Tail tail);
Dual log_cdf_cauchy(Dual x, Dual location, Dual scale, Tail tail);
Dual log_cdf_weibull(Dual x, Dual shape, Dual scale, Tail tail);
Dual log_cdf_uniform(Dual x, Dual min, Dual max, Tail tail);
Dual log_cdf_binomial(Dual x, Dual size, Dual prob, Tail tail);
Dual log_cdf_poisson(Dual x, Dual mean, Dual ignored, Tail tail);
Dual log_cdf_geometric(Dual x, Dual prob, Dual ignored, Tail tail);
Dual log_cdf_negative_binomial(Dual x, Dual size, Dual prob, Tail tail);
Dual log_cdf_negative_binomial_mean(Dual x, Dual size, Dual mean, Tail tail);

// The logs of the regularised incomplete functions, for finite positive x and shapes. y is 1 - x,
// which the caller can often form without cancellation.
Dual log_incomplete_gamma(Dual x, Dual shape, Tail tail);
Dual log_incomplete_beta(Dual x, Dual y, Dual a, Dual b, Tail tail);

// log(1 - exp(x))
inline Dual log_complement(Dual x) {
  return chain(log_complement(x.value), -1 / std::expm1(-x.value), x);
}

// (x - mean) / sd as pnorm() forms it, where a zero sd is a point mass.
double standard_score(double x, double mean, double sd);

}  // namespace buffon
