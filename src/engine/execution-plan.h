// An optimised program and the analyses of it, computed once and shared by all threads.
#pragma once

#include <vector>

#include "engine/stages.h"

namespace buffon {

class ExecutionPlan {
 public:
  // Validates the program, and optimises it.
  explicit ExecutionPlan(Program program);

  const Program& program() const { return program_; }
  // The program without loop vectorisation, for batches, whose points already fill the SIMD lanes.
  const Program& batch_program() const { return batch_program_; }
  const std::vector<Stage>& stages() const { return stages_; }

  // Whether the gradient passes through the slot.
  bool is_active(Slot slot) const { return slot != kNoSlot && active_[slot]; }
  bool is_active_operand(const Instruction& instruction, std::size_t k) const {
    return is_active(instruction.result) && instruction.operation->has_derivative(k) &&
           is_active(instruction.operands[k]);
  }

  // Whether only one fused stage uses the slot, so that it is never stored whole.
  bool is_internal(Slot slot) const { return internal_[slot]; }

  // The coordinate of the point for which the slot is an alias, or kNoSlot.
  std::size_t coordinate(Slot slot) const { return coordinates_[slot]; }

  // Whether a run may write the slot more than once, so that the tape must save its value.
  bool is_rewritten(Slot slot) const { return writes_[slot] > 1; }

  // Whether the point reaches a step function, such as floor(), or an index.
  bool has_steps() const { return has_steps_; }

 private:
  void optimise();
  void find_active_slots();
  void count_writes();
  void alias_coordinates();

  Program program_;
  Program batch_program_;
  std::vector<std::size_t> coordinates_;
  std::vector<bool> active_;
  std::vector<bool> internal_;
  std::vector<std::size_t> writes_;  // a write in a loop counts twice
  std::vector<Stage> stages_;
  bool has_steps_ = false;
};

}  // namespace buffon
