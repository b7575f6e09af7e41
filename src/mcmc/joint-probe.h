// Finds the scales of very many coordinates from a number of gradients that does not grow with
// them. It scales the Hessian as in Bradley and Murray, "Matrix-free approximate equilibration".
#pragma once

#include "mcmc/block.h"
#include "mcmc/shape.h"

namespace buffon::mcmc {

// Of the height along each white axis. A bend is the length of a row of the Hessian. It is the
// curvature where the coordinate is independent of the others, and otherwise somewhat more.
struct SlopesAndBends {
  Vector slopes;
  Vector bends;
};

// Stretches the axes of a diagonal shape until each bend at `centre` is within a factor of
// `tolerance` of `bend`. A flat axis keeps its length. The walker stays where it is.
SlopesAndBends probe_jointly(Block& block, const Vector& centre, Shape& shape, double bend,
                             double tolerance);

}  // namespace buffon::mcmc
