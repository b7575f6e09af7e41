// Joint diagnostics of all variables. They use LAPACK, so only the main thread may call them.
#pragma once

#include <cstddef>
#include <vector>

#include "diagnose/chains.h"

namespace buffon {

// The largest scale reduction of any linear combination: Brooks and Gelman (1998).
double multivariate_rhat(const std::vector<Chains>& variables);

// The effective sample size of Vats, Flegal and Jones (2019), with batches of at most `batch_size`.
double multivariate_ess(const std::vector<Chains>& variables, std::size_t batch_size);

}  // namespace buffon
