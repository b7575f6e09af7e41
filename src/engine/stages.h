#pragma once

#include <vector>

#include "program/operation.h"

namespace buffon {

// One instruction, or several that are fused into one loop. Elementwise instructions and sums can
// be fused, and so can a constant matrix times a vector if the stage yields only sums.
struct Stage {
  std::vector<std::size_t> instructions;
  std::size_t fused_length = 0;  // 0 for a single instruction
};

// From this length on, the work on a vector outweighs the cost of starting a stage.
constexpr std::size_t kLongVector = 256;

// Groups the instructions into stages, and reorders them only where that has no effect.
std::vector<Stage> form_stages(const Program& program);

// For each slot, whether only one fused stage uses it, so that it is never stored whole.
std::vector<bool> internal_slots(const Program& program, const std::vector<Stage>& stages);

}  // namespace buffon
