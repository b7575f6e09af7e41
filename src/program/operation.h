// The table of what an instruction can do.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "program/program.h"
#include "program/step.h"
#include "simd/traits.h"

namespace buffon {

enum class Kind { kElementwise, kSum, kArray, kControl };

struct Shapes {
  std::size_t result;
  std::array<std::size_t, kMaxOperands> operands;  // 0 for an operand that is absent
  const int* settings;

  bool operands_recycle() const {
    return std::all_of(operands.begin(), operands.end(),
                       [&](auto n) { return n <= 1 || n == result; });
  }
  std::size_t setting(std::size_t k) const { return std::max(settings[k], 0); }
};

Shapes shapes_of(const Program& program, const Instruction& instruction);

struct ArrayCall {
  Shapes sizes;
  double* result;
  std::array<const double*, kMaxOperands> operands;
  Context* context;
  // For a constant index of consecutive positions, the first of them, from 1. Otherwise 0.
  std::size_t run_start = 0;
};

struct Adjoints {
  double* result;
  std::array<double*, kMaxOperands> operands;  // null where the gradient does not pass
};

// What pull() reads of a call: bit k for operand k, and this bit for the result.
constexpr unsigned kReadsResult = 1U << kMaxOperands;

struct ArrayOperation {
  enum class Effect { kNone, kUpdatesResult, kDraws, kMayFail };

  bool (*fits)(const Shapes& sizes);
  void (*run)(const ArrayCall& call);
  void (*pull)(const ArrayCall& call, const Adjoints& adjoints) = nullptr;
  unsigned pull_reads = 0;
  Effect effect = Effect::kNone;
};

struct ElementwiseOperation {
  // steps[records][k + 1] takes operand k from the step before, and steps[records][0] takes none.
  std::array<std::array<Step::Run, 4>, 2> steps;
  ElementwiseKernels kernels;  // empty if each SIMD path has its own
  std::size_t simd_index;      // if so, their position in Kernels::elementwise
  unsigned unit_slopes;        // bit k: the derivative in operand k is always 1
  Linearity linearity;
};

struct Operation {
  std::string_view name;
  Kind kind;
  std::size_t arity;
  std::size_t settings;
  unsigned differentiable;  // bit k: the result has a slope in operand k
  ArrayOperation array{};
  Opcode opcode = Opcode::kOther;
  ElementwiseOperation elementwise{};

  bool is(Opcode other) const { return opcode == other; }
  bool is_jump() const { return is(Opcode::kJump) || is(Opcode::kJumpUnless); }
  bool is_control() const { return kind == Kind::kControl; }
  bool falls_through() const { return !is(Opcode::kJump) && !is(Opcode::kTrap); }
  bool takes_index() const { return is(Opcode::kGather) || is(Opcode::kStore); }
  bool updates_result() const { return array.effect == ArrayOperation::Effect::kUpdatesResult; }
  bool draws() const { return array.effect == ArrayOperation::Effect::kDraws; }
  bool may_fail() const { return array.effect == ArrayOperation::Effect::kMayFail; }
  bool has_slope(std::size_t k) const { return (differentiable >> k & 1) != 0; }
  const ElementwiseKernels& kernels() const;
};

// Throws a Failure if there is none.
const Operation& find_operation(std::string_view name);

const Operation& operation_of(Opcode opcode);

// The parts of the table, each in the file of its name.
std::vector<Operation> elementwise_operations();
std::vector<Operation> vector_operations();
std::vector<Operation> matrix_operations();
std::vector<Operation> random_operations();

}  // namespace buffon
