// Diagnostics of all the variables at once. Main thread only. Each may throw Undefined.
#pragma once

#include <cstddef>
#include <vector>

#include "diagnose/chains.h"

namespace buffon {

// The largest scale reduction of any linear combination: Brooks and Gelman (1998).
double multivariate_rhat(const std::vector<Chains>& variables);

// Vats, Flegal and Jones (2019), from batch means of at most `batch_size` draws.
double multivariate_ess(const std::vector<Chains>& variables, std::size_t batch_size);

}  // namespace buffon
