#pragma once

#include <memory>

#include "engine/memory.h"

namespace buffon {

// Runs a fused stage. A long one is shared with the worker's crew. Its sums are always taken over
// the same parts and added in their order, so the number of threads changes no digit.
std::unique_ptr<Unit> fused_unit(const Plan& plan, const Stage& stage, Memory& memory, Mode mode);

}  // namespace buffon
