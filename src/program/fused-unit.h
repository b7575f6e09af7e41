#pragma once

#include <memory>

#include "program/memory.h"

namespace buffon {

// Runs a fused stage block by block.
//
// Element i of a result depends only on element i of the operands, so the Jacobian of a result in
// an input is diagonal. For a gradient, each block is swept backwards while it is still in cache,
// and only those diagonals go on the tape: a single number where a sum depends on a scalar.
std::unique_ptr<Unit> fused_unit(const Plan& plan, const Stage& stage, Memory& memory, Mode mode);

}  // namespace buffon
