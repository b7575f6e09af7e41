// A translated function: instructions on slots, each slot a vector of doubles of a fixed size.
// docs/architecture.md describes the format.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <vector>

namespace buffon {

// The version of the format in which programs are saved.
constexpr int kProgramFormat = 1;

struct Operation;

using Slot = std::size_t;
constexpr Slot kPointSlot = 0;
constexpr Slot kNoSlot = std::numeric_limits<Slot>::max();

struct Instruction {
  const Operation* operation;
  Slot result;
  std::vector<Slot> operands;
  std::vector<int> settings;  // a label's number, or the dimensions of a matrix operation
};

struct SlotInfo {
  std::size_t size;
  std::shared_ptr<const double> constant;  // padded for the kernels, or null for a variable
};

struct Program {
  std::vector<SlotInfo> slots;
  std::vector<Instruction> code;
  Slot output;

  std::size_t size(Slot slot) const { return slots[slot].size; }
  const double* constant(Slot slot) const { return slots[slot].constant.get(); }
  bool is_constant(Slot slot) const { return slots[slot].constant != nullptr; }
  bool is_writable(Slot slot) const { return slot != kPointSlot && !is_constant(slot); }

  // Copies the values, of which there must be at least one.
  Slot add_constant(const double* values, std::size_t count);
};

// Throws a Failure unless running the program stays inside its slots and its code.
void validate(const Program& program);

[[noreturn]] void refuse_program(const char* reason);

// For each instruction that jumps, the position of its label.
std::vector<std::size_t> jump_destinations(const std::vector<Instruction>& code);

// Thrown where R must evaluate the function: at stop(), an NA condition or a bad subscript.
struct Trap {};

}  // namespace buffon
