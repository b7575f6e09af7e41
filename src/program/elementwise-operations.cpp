// Turns each elementwise operation into the steps that apply it to single numbers.
#include "math/unfused.h"

#include "program/operation.h"
#include "program/scalar-operations.h"

// These need the scalar `Real` before them.
#include "simd/density-operations.h"
#include "simd/logic-operations.h"
#include "simd/loops.h"

namespace buffon {
namespace {

template <typename Op, std::size_t Passed, typename... Operands>
void record_derivatives(const Step& step, Context& context, double result, Operands... x) {
  const std::ptrdiff_t shift = context.to_adjoint;
  Tape& tape = context.tape;
  // The differentiable operands of every operation are consecutive, and at most three.
  constexpr int kFirst = Op::kDifferentiable % 2 == 1 ? 0 : 1;
  const auto is_active = [&](int k) { return ((step.active & Op::kDifferentiable) >> k & 1) != 0; };
  const auto adjoint = [&](int k) { return is_active(k) ? step.operands[k] + shift : tape.sink(); };
  const auto derivative = [&](int k) { return is_active(k) ? Op::derivative(k, result, x...) : 0; };

  // The result of the previous step goes first, which is fastest for the backward pass.
  constexpr int kA = Passed > kFirst ? static_cast<int>(Passed) - 1 : kFirst;
  constexpr int kB = kA == kFirst ? kFirst + 1 : kFirst;
  constexpr int kC = 3 * kFirst + 3 - kA - kB;
  const auto record = [&](double* from, int first, int second) {
    tape.record(from, adjoint(first), derivative(first), adjoint(second), derivative(second));
  };
  double* const from = step.result + shift;
  if (!is_active(kC)) {
    is_active(kA) ? record(from, kA, kB) : record(from, kB, kC);
  } else if (!is_active(kB)) {
    is_active(kA) ? record(from, kA, kC) : record(from, kC, kB);
  } else if (!is_active(kA)) {
    record(from, kB, kC);
  } else {
    record(tape.relay(), kA, kB);
    tape.record(from, tape.relay(), 1, adjoint(kC), derivative(kC));
  }
}

template <typename Op, bool Records, std::size_t Passed, std::size_t... I>
[[gnu::flatten]] const Step* run_step(const Step* step, Context& context,
                                      [[maybe_unused]] double previous) {
  const double x[] = {(I + 1 == Passed ? previous : *step->operands[I])...};
  const double result = Op::value(x[I]...);
  *step->result = result;
  if constexpr (Records && Op::kDifferentiable != 0) {
    record_derivatives<Op, Passed>(*step, context, result, x[I]...);
  } else if constexpr (Records) {
    // This value has no derivative, so its adjoint must not reach the slot's earlier value.
    context.tape.record(step->result + context.to_adjoint, context.tape.sink(), 0,
                        context.tape.sink(), 0);
  }
  return continue_after(step, context, result);
}

// Passing an operand in a register saves a few cycles, which matter only to quick operations.
template <typename Op, bool IsQuick, bool Records, std::size_t... I>
std::array<Step::Run, 4> steps_of(std::index_sequence<I...>) {
  constexpr std::size_t kPassable = IsQuick ? Op::kArity : 0;
  constexpr std::size_t kPassed[] = {kPassable >= 1 ? 1U : 0U, kPassable >= 2 ? 2U : 0U,
                                     kPassable >= 3 ? 3U : 0U};
  return {run_step<Op, Records, 0, I...>, run_step<Op, Records, kPassed[0], I...>,
          run_step<Op, Records, kPassed[1], I...>, run_step<Op, Records, kPassed[2], I...>};
}

template <typename Op, bool IsQuick>
Operation describe(std::size_t simd_index, const ElementwiseKernels& kernels) {
  constexpr auto kOperands = std::make_index_sequence<Op::kArity>();
  const std::array steps{steps_of<Op, IsQuick, false>(kOperands),
                         steps_of<Op, IsQuick, true>(kOperands)};
  Operation operation{Op::kName, Kind::kElementwise, Op::kArity, 0, Op::kDifferentiable};
  operation.opcode = Op::kOpcode;
  operation.elementwise = {
      steps, kernels, simd_index, Op::kUnitDerivatives, Op::kLinearity, Op::kIsStepFunction};
  return operation;
}

template <typename... Simd, typename... Scalar>
std::vector<Operation> describe_all(scalar::List<Simd...>, scalar::List<Scalar...>) {
  std::vector<Operation> table;
  // Only the densities take four operands, and they are slow.
  (table.push_back(describe<Simd, (Simd::kArity < 4)>(table.size(), {})), ...);
  (table.push_back(describe<Scalar, false>(0, scalar::kernels_of<Scalar>())), ...);
  return table;
}

}  // namespace

std::vector<Operation> elementwise_operations() {
  return describe_all(scalar::SimdOperations{}, scalar::ScalarOperations{});
}

}  // namespace buffon
