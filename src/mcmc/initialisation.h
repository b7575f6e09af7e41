// Explores the target around a chain's start, so that warm-up begins at the right scale and near
// the typical set. No gradient is needed. None of these moves leaves the target invariant.
#pragma once

#include <optional>

#include "mcmc/metric.h"
#include "mcmc/parameter-block.h"

namespace buffon::mcmc {

// Each coordinate's standard deviation given the others, estimated from the curvature.
Vector conditional_scales(ParameterBlock& block);

// Moves at random by a few conditional standard deviations, to a point of positive density.
void disperse(ParameterBlock& block);

// Takes Newton steps while each gains far more than the log density varies in the typical set.
void approach_typical_set(ParameterBlock& block);

struct Mode {
  Vector position;
  Evaluation evaluation;
  Metric metric;  // the inverse of the negative Hessian
};

// Searches by Newton's method, accurately enough to start a chain. The chain does not move.
std::optional<Mode> find_mode(ParameterBlock& block);

// Whether a Hessian by differences is cheap enough to compute without being asked for.
inline bool has_cheap_hessian(const ParameterBlock& block) { return block.dimension() <= 50; }

}  // namespace buffon::mcmc
