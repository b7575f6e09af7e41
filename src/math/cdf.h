// Log tail probabilities of R's families, safe on worker threads, with R's answers at the edges.
// An argument with a tangent gives the result the derivative in that direction; a plain double
// converts to one without. All take two parameters, and some ignore the second.
#pragma once

#include "math/dual.h"
#include "math/special.h"

namespace buffon {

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

// (x - mean) / sd as pnorm() forms it, where a zero sd is a point mass.
double standard_score(double x, double mean, double sd);

}  // namespace buffon
