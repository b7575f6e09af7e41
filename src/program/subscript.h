// R's rules for subscripts, which count from 1. All interpreters and passes use these.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "math/numbers.h"
#include "program/operation.h"

namespace buffon {

inline bool is_inside(double subscript, double extent) {
  return subscript >= 1 && subscript < extent + 1;
}

inline std::ptrdiff_t offset_of(double subscript) {
  return static_cast<std::ptrdiff_t>(subscript) - 1;
}

// The vector that a gather reads or a store writes. Both have their index in operand 1.
inline Slot indexed_slot(const Instruction& instruction) {
  return instruction.operation->is(Opcode::kStore) ? instruction.result : instruction.operands[0];
}

// Whether `index` is a constant that stays inside `vector`.
inline bool is_fixed_inside(const Program& program, Slot index, Slot vector) {
  const double* first = program.constant(index);
  const auto extent = static_cast<double>(program.size(vector));
  return first != nullptr && std::all_of(first, first + program.size(index),
                                         [&](double i) { return is_inside(i, extent); });
}

// R reads NA at NA and past the end. Zero and negative subscripts would change the result's length.
inline double read_outside(double subscript) {
  if (subscript < 1) throw Trap{};
  return missing_value();
}

// R writes nothing at NA. Any other subscript out of range needs R, as it may change a length.
inline void write_outside(double subscript) {
  if (!std::isnan(subscript)) throw Trap{};
}

}  // namespace buffon
