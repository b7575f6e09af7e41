// Finds the scales of very many coordinates, from a number of gradients that does not grow with the
// dimension. See Bradley and Murray, "Matrix-free approximate equilibration".
#pragma once

#include "mcmc/metric.h"
#include "mcmc/parameter-block.h"

namespace buffon::mcmc {

// The derivatives of the log density along each whitened axis. Each of the `curvatures` is the
// length of a row of the Hessian. That is exact for a coordinate that is independent of the others,
// and otherwise somewhat too large.
struct AxisDerivatives {
  Vector gradient;
  Vector curvatures;
};

// Stretches the axes of a diagonal metric until each curvature at `centre` is within a factor of
// `tolerance` of `curvature`. A flat axis keeps its length. The chain does not move.
AxisDerivatives equilibrate(ParameterBlock& block, const Vector& centre, Metric& metric,
                            double curvature, double tolerance);

}  // namespace buffon::mcmc
