// What is worked out once about a program, and shared by the threads that run it.
#pragma once

#include <vector>

#include "program/operation.h"
#include "simd/buffer.h"

namespace buffon {

// One instruction, or elementwise instructions and sums that go through their vectors together.
struct Stage {
  std::vector<std::size_t> instructions;
  std::size_t fused_length = 0;  // 0 for a single instruction
};

class Plan {
 public:
  // Validates the program, and copies its constants.
  explicit Plan(Program program);

  const Program& program() const { return program_; }
  const std::vector<Stage>& stages() const { return stages_; }

  // Whether the gradient passes through the slot.
  bool is_active(Slot slot) const { return slot != kNoSlot && active_[slot]; }
  bool is_active_operand(const Instruction& instruction, std::size_t k) const {
    return is_active(instruction.result) && instruction.operation->has_slope(k) &&
           is_active(instruction.operands[k]);
  }

  // Whether only one fused stage sees the slot, so that it never exists as a whole.
  bool is_internal(Slot slot) const { return internal_[slot]; }

  // Whether a run may write the slot more than once. If not, the reverse sweep can read it in
  // place.
  bool is_rewritten(Slot slot) const { return writes_[slot] > 1; }

  // Whether a function with no slope, such as floor(), is taken of something that has one.
  bool has_steps() const { return has_steps_; }

 private:
  void copy_constants();
  void find_active_slots();
  void count_writes();
  void form_stages();
  void find_internal_slots();

  Program program_;
  Buffer constants_;
  std::vector<bool> active_;
  std::vector<bool> internal_;
  std::vector<std::size_t> writes_;  // a write in a loop counts twice
  std::vector<Stage> stages_;
  bool has_steps_ = false;
};

}  // namespace buffon
