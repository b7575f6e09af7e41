// What is worked out once about a program, and shared by the threads that run it.
#pragma once

#include <vector>

#include "engine/stages.h"

namespace buffon {

class Plan {
 public:
  // Validates the program, and optimises it.
  explicit Plan(Program program);

  const Program& program() const { return program_; }
  // The same with its loops left as loops, for a batch, whose points fill the SIMD lanes.
  const Program& lane_program() const { return lane_program_; }
  const std::vector<Stage>& stages() const { return stages_; }

  // Whether the gradient passes through the slot.
  bool is_active(Slot slot) const { return slot != kNoSlot && active_[slot]; }
  bool is_active_operand(const Instruction& instruction, std::size_t k) const {
    return is_active(instruction.result) && instruction.operation->has_slope(k) &&
           is_active(instruction.operands[k]);
  }

  // Whether only one fused stage sees the slot, so that it never exists as a whole.
  bool is_internal(Slot slot) const { return internal_[slot]; }

  // The coordinate of the point that the slot is another name for, or kNoSlot.
  std::size_t coordinate(Slot slot) const { return coordinates_[slot]; }

  // Whether a run may write the slot more than once. If not, the reverse sweep can read it in
  // place.
  bool is_rewritten(Slot slot) const { return writes_[slot] > 1; }

  // Whether a function with no slope, such as floor(), is taken of something that has one.
  bool has_steps() const { return has_steps_; }

 private:
  void optimise();
  void find_active_slots();
  void count_writes();
  void name_coordinates();

  Program program_;
  Program lane_program_;
  std::vector<std::size_t> coordinates_;
  std::vector<bool> active_;
  std::vector<bool> internal_;
  std::vector<std::size_t> writes_;  // a write in a loop counts twice
  std::vector<Stage> stages_;
  bool has_steps_ = false;
};

}  // namespace buffon
