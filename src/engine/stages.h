#pragma once

#include <vector>

#include "program/operation.h"

namespace buffon {

// One instruction, or several that go through their vectors together: elementwise instructions,
// sums, and the products of a constant matrix with a vector, if only sums come of them.
struct Stage {
  std::vector<std::size_t> instructions;
  std::size_t fused_length = 0;  // 0 for a single instruction
};

// From this length on, a vector's own work outweighs that of starting a stage.
constexpr std::size_t kLongVector = 256;

// The program's instructions, in an order that has the same effect.
std::vector<Stage> form_stages(const Program& program);

// For each slot, whether only one fused stage sees it, so that it never exists as a whole.
std::vector<bool> internal_slots(const Program& program, const std::vector<Stage>& stages);

}  // namespace buffon
