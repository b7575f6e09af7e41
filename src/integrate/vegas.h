// Lepage's (1978) VEGAS: a density on the unit cube that is a product of step functions.
#pragma once

#include "integrate/integrand.h"

namespace buffon::integrate {

// Moves uniform points so that each bin of the grid is as likely as any other, and multiplies
// `jacobian` by the reciprocal of their new density. `grid` may hold several grids end to end,
// which then share the points equally.
void follow_grid(const Numbers& grid, std::size_t dimension, const double* u, std::size_t count,
                 double* points, double* jacobian);

// Fits the grid of `problem` to its first function, in `steps` samples of n points. It draws from
// the streams from `first_stream` on, and returns the first stream that is still free.
std::uint64_t adapt_grid(Problem& problem, std::size_t steps, std::uint64_t n, const Key& key,
                         std::uint64_t first_stream, Runner& runner);

}  // namespace buffon::integrate
