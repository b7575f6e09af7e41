#include "engine/execution-plan.h"

#include <utility>

#include "optimise/flow.h"
#include "optimise/passes.h"
#include "program/subscript.h"

namespace buffon {
namespace {

// The slots that can be reached from `start` along `edges`.
std::vector<bool> reachable(const std::vector<std::vector<Slot>>& edges, Slot start) {
  std::vector<bool> seen(edges.size());
  std::vector<Slot> waiting{start};
  seen[start] = true;
  while (!waiting.empty()) {
    const Slot slot = waiting.back();
    waiting.pop_back();
    for (const Slot next : edges[slot]) {
      if (!seen[next]) waiting.push_back(next);
      seen[next] = true;
    }
  }
  return seen;
}

}  // namespace

ExecutionPlan::ExecutionPlan(Program program) : program_(std::move(program)) {
  validate(program_);
  optimise();
  alias_coordinates();
  find_active_slots();
  count_writes();
  stages_ = form_stages(program_);
  internal_ = internal_slots(program_, stages_);
}

void ExecutionPlan::optimise() {
  eliminate_common_subexpressions(program_);
  hoist_invariants(program_);
  eliminate_common_subexpressions(program_);
  eliminate_dead_code(program_);
  coalesce_copies(program_);
  eliminate_dead_code(program_);
  batch_program_ = program_;
  vectorise_loops(program_);
  eliminate_dead_code(program_);
  eliminate_common_subexpressions(program_);
  eliminate_dead_code(program_);
  reduce_log_sums(program_);
}

// `x[2]` needs no instruction, because its slot can use the memory of the point's second number.
void ExecutionPlan::alias_coordinates() {
  const Flow flow(program_);
  coordinates_.assign(program_.slots.size(), kNoSlot);
  std::vector<Instruction> rest;
  for (const Instruction& instruction : program_.code) {
    const std::vector<Slot>& operands = instruction.operands;
    if (instruction.operation->is(Opcode::kGather) && operands[0] == kPointSlot &&
        program_.size(operands[1]) == 1 && is_fixed_inside(program_, operands[1], kPointSlot) &&
        flow.writers(instruction.result).size() == 1) {
      coordinates_[instruction.result] = offset_of(*program_.constant(operands[1]));
    } else {
      rest.push_back(instruction);
    }
  }
  program_.code = std::move(rest);
}

void ExecutionPlan::find_active_slots() {
  std::vector<std::vector<Slot>> forwards(program_.slots.size());
  std::vector<std::vector<Slot>> backwards(program_.slots.size());
  for (const Instruction& instruction : program_.code) {
    for (std::size_t k = 0; k < instruction.operands.size(); ++k) {
      if (!instruction.operation->has_derivative(k)) continue;
      forwards[instruction.operands[k]].push_back(instruction.result);
      backwards[instruction.result].push_back(instruction.operands[k]);
    }
  }
  for (Slot slot = 0; slot < coordinates_.size(); ++slot) {
    if (coordinates_[slot] == kNoSlot) continue;
    forwards[kPointSlot].push_back(slot);
    backwards[slot].push_back(kPointSlot);
  }
  const std::vector<bool> varies = reachable(forwards, kPointSlot);
  active_ = reachable(backwards, program_.output);
  for (Slot slot = 0; slot < active_.size(); ++slot) active_[slot] = active_[slot] && varies[slot];

  for (const Instruction& instruction : program_.code) {
    const Operation& operation = *instruction.operation;
    if (operation.elementwise.is_step_function) has_steps_ |= varies[instruction.operands[0]];
    if (operation.takes_index()) has_steps_ |= varies[instruction.operands[1]];
  }
}

void ExecutionPlan::count_writes() {
  writes_.assign(program_.slots.size(), 0);
  const std::vector<std::size_t> destinations = jump_destinations(program_.code);
  std::size_t loop_start = program_.code.size();
  for (std::size_t i = program_.code.size(); i-- > 0;) {
    const Instruction& instruction = program_.code[i];
    if (instruction.operation->is_jump()) loop_start = std::min(loop_start, destinations[i]);
    if (instruction.result != kNoSlot) writes_[instruction.result] += i >= loop_start ? 2 : 1;
  }
}

}  // namespace buffon
