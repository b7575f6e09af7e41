// Looks round a chain's start, so that warm-up begins at the right scale and not too far from the
// mass. It needs no gradient. None of this leaves the target invariant.
#pragma once

#include <optional>

#include "mcmc/block.h"
#include "mcmc/shape.h"

namespace buffon::mcmc {

// Each coordinate's standard deviation given the others, judged by the curvature.
Vector conditional_scales(Block& block);

// Moves at random by a few such standard deviations, to a point of positive density.
void disperse(Block& block);

// Climbs for as long as the height rises far more than it would vary within the mass.
void approach_mass(Block& block);

struct Mode {
  Vector position;
  Evaluation evaluation;
  Shape shape;  // the inverse of the negative Hessian
};

// By Newton's method. The walker stays where it is.
std::optional<Mode> find_mode(Block& block);

// Whether a Hessian by differences is cheap enough to take unasked.
inline bool has_cheap_hessian(const Block& block) { return block.size() <= 50; }

}  // namespace buffon::mcmc
