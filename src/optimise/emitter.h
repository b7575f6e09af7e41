#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "program/operation.h"

namespace buffon {

// Thrown if a loop cannot be vectorised, or would not gain from it. The loop then stays as it was.
struct CannotVectorise {};

// Emits instructions on new slots. It folds constants, and turns a uniform constant into a scalar.
class Emitter {
 public:
  explicit Emitter(Program& program) : program_(program) {}

  const Program& program() const { return program_; }
  std::vector<Instruction>& code() { return code_; }

  Slot number(double value);
  Slot numbers(const double* values, std::size_t count);
  bool is_number(Slot slot, double value) const;

  // The operation must be elementwise.
  Slot apply(const Operation& operation, const std::vector<Slot>& operands);
  Slot apply(Opcode opcode, const std::vector<Slot>& operands) {
    return apply(operation_of(opcode), operands);
  }

  Slot gather(Slot source, Slot index);
  Slot sum(Slot terms) { return emit(operation_of(Opcode::kSum), 1, {terms}); }
  void write(Opcode opcode, Slot result, const std::vector<Slot>& operands);

  // Emits code that traps unless `count` is zero.
  void trap_on(Slot count, int unused_label);

 private:
  Slot emit(const Operation& operation, std::size_t size, const std::vector<Slot>& operands);

  Program& program_;
  std::vector<Instruction> code_;
  std::map<std::uint64_t, Slot> scalars_;
  std::size_t computed_ = 0;
};

}  // namespace buffon
