// The operations that an instruction can perform, and their traits.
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

// The lengths of an instruction's result and operands, and its settings.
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
  // If the index is a constant range of consecutive positions, its start, from 1. Otherwise 0.
  std::size_t range_start = 0;
};

struct Adjoints {
  double* result;
  std::array<double*, kMaxOperands> operands;  // null where the gradient does not pass
};

// In `backward_reads`, bit k stands for the value of operand k, and this bit for the result.
constexpr unsigned kReadsResult = 1U << kMaxOperands;

struct ArrayOperation {
  enum class Effect { kNone, kUpdatesResult, kDraws, kMayFail };

  bool (*fits)(const Shapes& sizes);
  void (*run)(const ArrayCall& call);
  void (*backward)(const ArrayCall& call, const Adjoints& adjoints) = nullptr;
  unsigned backward_reads = 0;
  Effect effect = Effect::kNone;
};

struct ElementwiseOperation {
  // steps[records][k + 1] takes operand k from the previous step's register. steps[records][0]
  // loads all operands from memory. `records` is 1 for the steps that write to the tape.
  std::array<std::array<Step::Run, 4>, 2> steps;
  ElementwiseKernels kernels;  // empty if each SIMD path has its own
  std::size_t simd_index;      // if so, their position in Kernels::elementwise
  unsigned unit_derivatives;   // bit k: the derivative in operand k is always 1
  Linearity linearity;
  bool is_step_function;
};

struct Operation {
  std::string_view name;
  Kind kind;
  std::size_t arity;
  std::size_t settings;
  unsigned differentiable;  // bit k: the result has a derivative in operand k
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
  bool has_derivative(std::size_t k) const { return (differentiable >> k & 1) != 0; }
  const ElementwiseKernels& kernels() const;
};

// For reading saved programs. Throws a Failure if the name is unknown.
const Operation& find_operation(std::string_view name);

const Operation& operation_of(Opcode opcode);

// The parts of the table, each in the file of its name.
std::vector<Operation> elementwise_operations();
std::vector<Operation> vector_operations();
std::vector<Operation> matrix_operations();
std::vector<Operation> random_operations();

}  // namespace buffon
