#include "engine/interpreter.h"

#include <utility>

#include "program/subscript.h"

namespace buffon {
namespace {

// Each step calls the next, so a chain of steps needs tape reserved in advance, and stack if the
// compiler makes no tail calls. Long chains are therefore broken.
constexpr std::size_t kMaxChain = 256;
constexpr std::size_t kMaxEntriesInStep = 2;

const Step* finish(const Step*, Context&, double) { return nullptr; }
const Step* end_chain(const Step* step, Context&, double) { return step + 1; }
const Step* trap(const Step*, Context&, double) { throw Trap{}; }

const Step* jump(const Step* step, Context& context, double) {
  context.count_work(1);
  return step->destination;
}

const Step* jump_unless(const Step* step, Context& context, double) {
  const double condition = *step->operands[0];
  if (std::fabs(condition) > 0) return continue_after(step, context, condition);
  if (std::isnan(condition)) throw Trap{};
  return jump(step, context, 0);
}

const Step* run_node(const Step* step, Context& context, double) {
  step->node->forward(context);
  return continue_after(step, context, 0);
}

inline void record_move(const Step& step, Context& context, double* to, double* from) {
  Tape& tape = context.tape;
  const bool passes = step.active != 0 && from != nullptr;
  tape.record(to + context.to_adjoint, passes ? from + context.to_adjoint : tape.sink(),
              passes ? 1 : 0, tape.sink(), 0);
}

template <bool Records>
const Step* read_element(const Step* step, Context& context, double) {
  const double subscript = *step->operands[1];
  double* element =
      is_inside(subscript, step->extent) ? step->operands[0] + offset_of(subscript) : nullptr;
  const double value = element != nullptr ? *element : read_outside(subscript);
  *step->result = value;
  if constexpr (Records) record_move(*step, context, step->result, element);
  return continue_after(step, context, value);
}

template <bool Records>
const Step* write_element(const Step* step, Context& context, double) {
  const double subscript = *step->operands[1];
  if (is_inside(subscript, step->extent)) {
    double* element = step->result + offset_of(subscript);
    *element = *step->operands[0];
    if constexpr (Records) record_move(*step, context, element, step->operands[0]);
  } else {
    write_outside(subscript);
  }
  return continue_after(step, context, 0);
}

}  // namespace

Interpreter::Interpreter(const ExecutionPlan& plan, Worker& worker, RunMode mode)
    : plan_(plan),
      mode_(mode),
      memory_(plan, mode),
      context_(worker),
      memoiser_(plan, memory_),
      inputs_(plan.program().size(kPointSlot)),
      point_(memory_.at(kPointSlot)),
      output_(memory_.at(plan.program().output)) {
  context_.to_adjoint = memory_.to_adjoint();
  const std::vector<Instruction>& code = plan.program().code;
  std::vector<std::size_t> step_of(code.size());
  Slot previous_result = kNoSlot;
  for (const Stage& stage : plan.stages()) {
    if (steps_.size() % kMaxChain == kMaxChain - 1) {
      steps_.push_back({end_chain});
      previous_result = kNoSlot;
    }
    const Instruction& first = code[stage.instructions[0]];
    step_of[stage.instructions[0]] = steps_.size();
    if (!first.operation->is(Opcode::kLabel)) steps_.push_back(decode(stage, previous_result));
    const bool passes_result = !first.operation->is_control() && steps_.back().node == nullptr &&
                               !first.operation->updates_result();
    previous_result = passes_result ? first.result : kNoSlot;
  }
  steps_.push_back({finish});

  const std::vector<std::size_t> destinations = jump_destinations(code);
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i].operation->is_jump())
      steps_[step_of[i]].destination = &steps_[step_of[destinations[i]]];
  }
}

Step Interpreter::scalar_step(const Instruction& instruction) const {
  Step step;
  if (instruction.result != kNoSlot) step.result = memory_.at(instruction.result);
  for (std::size_t k = 0; k < instruction.operands.size(); ++k) {
    step.operands[k] = memory_.at(instruction.operands[k]);
    if (plan_.is_active_operand(instruction, k)) step.active |= 1U << k;
  }
  return step;
}

Step Interpreter::decode(const Stage& stage, Slot previous_result) {
  const Program& program = plan_.program();
  const Instruction& instruction = program.code[stage.instructions[0]];
  const Operation& operation = *instruction.operation;
  const std::vector<Slot>& operands = instruction.operands;
  const bool records = mode_ == RunMode::kGradient && plan_.is_active(instruction.result);
  const auto node_step = [&](std::unique_ptr<VectorNode> node) {
    if (mode_ == RunMode::kMemoised) node = memoiser_.wrap(std::move(node), stage);
    Step step{run_node};
    step.node = nodes_.emplace_back(std::move(node)).get();
    return step;
  };
  if (stage.fused_length > 0) return node_step(fused_node(plan_, stage, memory_, mode_));

  Step step = scalar_step(instruction);
  if (operation.is_control()) {
    step.run = operation.is(Opcode::kJump)   ? jump
               : operation.is(Opcode::kTrap) ? trap
                                             : jump_unless;
  } else if (operation.kind == Kind::kElementwise) {
    const auto& steps = operation.elementwise.steps[records ? 1 : 0];
    step.run = steps[0];
    for (std::size_t k = 0; k < operands.size() && k + 1 < steps.size(); ++k) {
      if (operands[k] == previous_result) step.run = steps[k + 1];
    }
  } else if (operation.takes_index() && program.size(operands[1]) == 1) {
    const Step::Run read = records ? read_element<true> : read_element<false>;
    const Step::Run write = records ? write_element<true> : write_element<false>;
    step.run = operation.is(Opcode::kGather) ? read : write;
    step.extent = static_cast<double>(program.size(indexed_slot(instruction)));
  } else {
    return node_step(array_node(plan_, instruction, memory_, mode_));
  }
  return step;
}

// The backward pass zeroes each adjoint that it has used, so the next call need not clear them.
double Interpreter::differentiate(const double* point, double* gradient) {
  context_.tape.clear();
  std::copy_n(point, inputs_, point_);
  for (const Step* step = steps_.data(); step != nullptr; step = step->run(step, context_, 0)) {
    context_.tape.reserve(kMaxEntriesInStep * kMaxChain);
  }
  const double value = *output_;
  const Slot output = plan_.program().output;
  if (plan_.is_active(output)) {
    *memory_.adjoint(output) = 1;
    context_.tape.backward();
  }
  double* adjoint = memory_.adjoint(kPointSlot);
  for (std::size_t j = 0; j < inputs_; ++j) gradient[j] = std::exchange(adjoint[j], 0);
  return value;
}

}  // namespace buffon
