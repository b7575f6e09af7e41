// Explores the target around a chain's start, so that warm-up begins at the right scale and near
// the typical set. No gradient is needed. None of these moves leaves the target invariant.
#pragma once

#include "mcmc/metric.h"
#include "mcmc/parameter-block.h"

namespace buffon::mcmc {

// Each coordinate's standard deviation given the others, estimated from the curvature.
Vector conditional_scales(ParameterBlock& block);

// Moves at random by a few conditional standard deviations, to a point of positive density.
void disperse(ParameterBlock& block);

// Takes Newton steps while each raises the log density by far more than it varies within the
// typical set.
void approach_typical_set(ParameterBlock& block);

struct Mode {
  Vector position;
  Evaluation evaluation;
  Metric metric;          // the inverse of the negative Hessian
  bool is_found = false;  // if not, `position` is where the search ended
};

// Searches by Newton's method, accurately enough to start a chain. The chain does not move.
Mode find_mode(ParameterBlock& block);

// The same search, run to convergence with small differences, for a caller that reports the mode.
// It may move the chain.
Mode find_precise_mode(ParameterBlock& block);

// Whether a Hessian by differences is cheap enough to compute without being asked for.
inline bool has_cheap_hessian(const ParameterBlock& block) { return block.dimension() <= 50; }

}  // namespace buffon::mcmc
