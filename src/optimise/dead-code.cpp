#include <utility>

#include "optimise/flow.h"
#include "optimise/passes.h"

namespace buffon {
namespace {

std::vector<bool> instructions_with_effect(const Program& program, const Flow& flow) {
  std::vector<bool> is_kept(program.code.size());
  std::vector<Slot> wanted{program.output};
  const auto keep = [&](std::size_t position) {
    if (is_kept[position]) return;
    is_kept[position] = true;
    const std::vector<Slot>& operands = program.code[position].operands;
    wanted.insert(wanted.end(), operands.begin(), operands.end());
  };
  for (std::size_t i = 0; i < program.code.size(); ++i) {
    const Operation& operation = *program.code[i].operation;
    if (operation.is_control() || operation.draws() || operation.may_fail()) keep(i);
  }
  std::vector<bool> is_needed(program.slots.size());
  while (!wanted.empty()) {
    const Slot slot = wanted.back();
    wanted.pop_back();
    if (is_needed[slot]) continue;
    is_needed[slot] = true;
    for (const std::size_t writer : flow.writers(slot)) keep(writer);
  }
  return is_kept;
}

// Drops unused labels, which would prevent fusion, with unreachable code and jumps to the next
// instruction. Returns whether it dropped anything.
bool simplify_control(const Program& program, const Flow& flow, std::vector<bool>& is_kept) {
  const std::vector<Instruction>& code = program.code;
  std::vector<bool> is_target(code.size());
  std::vector<std::size_t> steps_before;
  for (std::size_t i = 0, steps = 0; i < code.size(); ++i) {
    steps_before.push_back(steps);
    if (!is_kept[i]) continue;
    if (code[i].operation->is_jump()) is_target[flow.destination(i)] = true;
    if (!code[i].operation->is(Opcode::kLabel)) ++steps;
  }
  bool dropped = false;
  bool is_reached = true;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (!is_kept[i]) continue;
    const Operation& operation = *code[i].operation;
    const bool goes_next =
        operation.is(Opcode::kJump) && steps_before[flow.destination(i)] == steps_before[i] + 1;
    if (operation.is(Opcode::kLabel) ? !is_target[i] : !is_reached || goes_next) {
      is_kept[i] = false;
      dropped = true;
    } else {
      is_reached = operation.falls_through();
    }
  }
  return dropped;
}

}  // namespace

std::vector<bool> needed_instructions(const Program& program) {
  const Flow flow(program);
  std::vector<bool> is_kept = instructions_with_effect(program, flow);
  while (simplify_control(program, flow, is_kept)) {
  }
  return is_kept;
}

void eliminate_dead_code(Program& program) {
  const std::vector<bool> is_kept = needed_instructions(program);
  Program kept{{program.slots[kPointSlot]}, {}, program.output};
  std::vector<Slot> renumbered(program.slots.size(), kNoSlot);
  renumbered[kPointSlot] = kPointSlot;
  const auto renumber = [&](Slot& slot) {
    if (renumbered[slot] == kNoSlot) {
      renumbered[slot] = kept.slots.size();
      kept.slots.push_back(program.slots[slot]);
    }
    slot = renumbered[slot];
  };
  for (std::size_t i = 0; i < is_kept.size(); ++i) {
    if (!is_kept[i]) continue;
    Instruction& instruction = kept.code.emplace_back(std::move(program.code[i]));
    for (Slot& operand : instruction.operands) renumber(operand);
    if (instruction.result != kNoSlot) renumber(instruction.result);
  }
  renumber(kept.output);
  program = std::move(kept);
}

}  // namespace buffon
