#include "engine/stages.h"

#include <numeric>
#include <unordered_set>
#include <utility>

namespace buffon {
namespace {

// Keeps a stage's buffers near the size of the first-level cache.
constexpr std::size_t kMaxFused = 24;

bool is_product(const Instruction& instruction) {
  return instruction.operation->is(Opcode::kMatrixProduct);
}

std::size_t fusable_length(const Program& program, const Instruction& instruction) {
  const Kind kind = instruction.operation->kind;
  if (kind == Kind::kSum) return program.size(instruction.operands[0]);
  const bool is_by_rows =
      kind == Kind::kElementwise || (is_product(instruction) && instruction.settings[2] == 1 &&
                                     program.is_constant(instruction.operands[0]));
  return is_by_rows && program.size(instruction.result) > 1 ? program.size(instruction.result) : 0;
}

// A fused stage that can still take instructions.
struct OpenStage {
  Stage stage;
  std::unordered_set<Slot> touched;
  std::unordered_set<Slot> written;

  void add(std::size_t position, const Instruction& instruction, std::size_t length) {
    stage.instructions.push_back(position);
    stage.fused_length = length;
    touched.insert(instruction.operands.begin(), instruction.operands.end());
    touched.insert(instruction.result);
    written.insert(instruction.result);
  }

  bool can_take(const Program& program, const Instruction& instruction, std::size_t length) const {
    // A sum is complete only when the stage ends, and a product needs all of its vector.
    const auto is_pending = [&](Slot slot) {
      return (program.size(slot) == 1 || is_product(instruction)) && written.count(slot) > 0;
    };
    return length == stage.fused_length && stage.instructions.size() < kMaxFused &&
           touched.count(instruction.result) == 0 &&
           std::none_of(instruction.operands.begin(), instruction.operands.end(), is_pending);
  }

  bool can_be_overtaken_by(const Instruction& instruction) const {
    const auto is_written = [&](Slot slot) { return written.count(slot) > 0; };
    return !instruction.operation->is_control() && touched.count(instruction.result) == 0 &&
           std::none_of(instruction.operands.begin(), instruction.operands.end(), is_written);
  }
};

// Splits a stage into its independent terms, so that memoisation can skip each one separately.
void add_independent_terms(const Program& program, const Stage& stage, std::vector<Stage>& stages) {
  const std::size_t count = stage.instructions.size();
  std::vector<std::size_t> group(count);
  std::iota(group.begin(), group.end(), 0);
  for (std::size_t later = 0; later < count; ++later) {
    const std::vector<Slot>& operands = program.code[stage.instructions[later]].operands;
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      const Slot result = program.code[stage.instructions[earlier]].result;
      if (std::find(operands.begin(), operands.end(), result) == operands.end()) continue;
      std::replace(group.begin(), group.end(), std::size_t{group[later]},
                   std::size_t{group[earlier]});
    }
  }
  for (std::size_t label = 0; label < count; ++label) {
    Stage term{{}, stage.fused_length};
    for (std::size_t m = 0; m < count; ++m) {
      if (group[m] == label) term.instructions.push_back(stage.instructions[m]);
    }
    if (!term.instructions.empty()) stages.push_back(std::move(term));
  }
}

// An unfusable instruction that is independent of the open stage moves ahead of it.
std::vector<Stage> draft_stages(const Program& program) {
  std::vector<Stage> stages;
  OpenStage open;
  const auto close = [&] {
    const Stage stage = std::exchange(open, {}).stage;
    if (stage.fused_length >= kLongVector) {
      add_independent_terms(program, stage, stages);
    } else if (stage.fused_length > 0) {
      stages.push_back(stage);
    }
  };
  for (std::size_t i = 0; i < program.code.size(); ++i) {
    const Instruction& instruction = program.code[i];
    const std::size_t length = fusable_length(program, instruction);
    if (length > 0) {
      if (!open.can_take(program, instruction, length)) close();
      open.add(i, instruction, length);
    } else {
      if (!open.can_be_overtaken_by(instruction)) close();
      stages.push_back({{i}});
    }
  }
  close();
  return stages;
}

}  // namespace

std::vector<Stage> form_stages(const Program& program) {
  const std::vector<Stage> drafts = draft_stages(program);
  const std::vector<bool> internal = internal_slots(program, drafts);
  const auto stays_inside = [&](std::size_t i) {
    return internal[program.code[i].result] || program.size(program.code[i].result) == 1;
  };
  std::vector<Stage> stages;
  for (const Stage& draft : drafts) {
    const std::vector<std::size_t>& members = draft.instructions;
    if (draft.fused_length == 0 || std::all_of(members.begin(), members.end(), stays_inside)) {
      stages.push_back(draft);
      continue;
    }
    Stage rest{{}, draft.fused_length};
    for (const std::size_t i : members) {
      is_product(program.code[i]) ? stages.push_back({{i}}) : rest.instructions.push_back(i);
    }
    if (!rest.instructions.empty()) stages.push_back(std::move(rest));
  }
  return stages;
}

std::vector<bool> internal_slots(const Program& program, const std::vector<Stage>& stages) {
  // For each slot, the only stage that uses it, or kShared.
  constexpr std::size_t kUnseen = kNoSlot;
  constexpr std::size_t kShared = kNoSlot - 1;
  std::vector<std::size_t> user(program.slots.size(), kUnseen);
  user[program.output] = user[kPointSlot] = kShared;
  for (std::size_t s = 0; s < stages.size(); ++s) {
    for (const std::size_t i : stages[s].instructions) {
      const Instruction& instruction = program.code[i];
      for (const Slot operand : instruction.operands) {
        if (user[operand] != s) user[operand] = kShared;
      }
      if (instruction.result == kNoSlot) continue;
      const bool is_fused_vector =
          stages[s].fused_length > 0 && program.size(instruction.result) > 1;
      user[instruction.result] =
          is_fused_vector && user[instruction.result] == kUnseen ? s : kShared;
    }
  }
  std::vector<bool> internal;
  internal.reserve(user.size());
  for (const std::size_t stage : user) internal.push_back(stage != kShared);
  return internal;
}

}  // namespace buffon
