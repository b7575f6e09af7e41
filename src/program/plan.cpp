#include "program/plan.h"

#include <unordered_set>
#include <utility>

#include "program/coalesce.h"

namespace buffon {
namespace {

// Keeps a stage's buffers near the size of the first-level cache.
constexpr std::size_t kMostFused = 24;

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

std::size_t fusable_length(const Program& program, const Instruction& instruction) {
  if (instruction.operation->kind == Kind::kSum) return program.size(instruction.operands[0]);
  if (instruction.operation->kind != Kind::kElementwise) return 0;
  return program.size(instruction.result) > 1 ? program.size(instruction.result) : 0;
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
    // A sum is complete only when the stage ends.
    const auto is_pending = [&](Slot slot) {
      return program.size(slot) == 1 && written.count(slot) > 0;
    };
    return length == stage.fused_length && stage.instructions.size() < kMostFused &&
           touched.count(instruction.result) == 0 &&
           std::none_of(instruction.operands.begin(), instruction.operands.end(), is_pending);
  }

  bool can_follow(const Instruction& instruction) const {
    const auto is_written = [&](Slot slot) { return written.count(slot) > 0; };
    return !instruction.operation->is_control() && touched.count(instruction.result) == 0 &&
           std::none_of(instruction.operands.begin(), instruction.operands.end(), is_written);
  }
};

}  // namespace

Plan::Plan(Program program) : program_(std::move(program)) {
  validate(program_);
  coalesce_copies(program_);
  copy_constants();
  find_active_slots();
  count_writes();
  form_stages();
  find_internal_slots();
}

void Plan::copy_constants() {
  std::size_t total = 0;
  for (const SlotInfo& slot : program_.slots)
    total += slot.constant != nullptr ? padded(slot.size) : 0;
  constants_ = Buffer(total);
  double* next = constants_.data();
  for (SlotInfo& slot : program_.slots) {
    if (slot.constant == nullptr) continue;
    // The padding repeats a real element, so that it seldom sends a kernel down its slow path.
    std::fill(std::copy_n(slot.constant, slot.size, next), next + padded(slot.size),
              *slot.constant);
    slot.constant = next;
    next += padded(slot.size);
  }
}

void Plan::find_active_slots() {
  std::vector<std::vector<Slot>> forwards(program_.slots.size());
  std::vector<std::vector<Slot>> backwards(program_.slots.size());
  for (const Instruction& instruction : program_.code) {
    for (std::size_t k = 0; k < instruction.operands.size(); ++k) {
      if (!instruction.operation->has_slope(k)) continue;
      forwards[instruction.operands[k]].push_back(instruction.result);
      backwards[instruction.result].push_back(instruction.operands[k]);
    }
  }
  const std::vector<bool> varies = reachable(forwards, kPointSlot);
  active_ = reachable(backwards, program_.output);
  for (Slot slot = 0; slot < active_.size(); ++slot) active_[slot] = active_[slot] && varies[slot];

  const std::unordered_set<std::string_view> rounding{
      "floor", "ceiling", "trunc", "round", "sign", "as_integer", "quotient", "subscript"};
  for (const Instruction& instruction : program_.code) {
    const std::string_view name = instruction.operation->name;
    if (rounding.count(name) > 0) has_steps_ |= varies[instruction.operands[0]];
    if (name == "gather" || name == "store") has_steps_ |= varies[instruction.operands[1]];
  }
}

void Plan::count_writes() {
  writes_.assign(program_.slots.size(), 0);
  const std::vector<std::size_t> destinations = jump_destinations(program_.code);
  std::size_t loop_start = program_.code.size();
  for (std::size_t i = program_.code.size(); i-- > 0;) {
    const Instruction& instruction = program_.code[i];
    if (instruction.operation->is_jump()) loop_start = std::min(loop_start, destinations[i]);
    if (instruction.result != kNoSlot) writes_[instruction.result] += i >= loop_start ? 2 : 1;
  }
}

// An instruction that is independent of the open stage runs before it, and leaves it open.
void Plan::form_stages() {
  OpenStage open;
  const auto close = [&] {
    if (open.stage.fused_length > 0) stages_.push_back(std::exchange(open, {}).stage);
  };
  for (std::size_t i = 0; i < program_.code.size(); ++i) {
    const Instruction& instruction = program_.code[i];
    const std::size_t length = fusable_length(program_, instruction);
    if (length > 0) {
      if (!open.can_take(program_, instruction, length)) close();
      open.add(i, instruction, length);
    } else {
      if (!open.can_follow(instruction)) close();
      stages_.push_back({{i}});
    }
  }
  close();
}

void Plan::find_internal_slots() {
  // For each slot, the one stage that names it, or kShared.
  constexpr std::size_t kUnseen = kNoSlot;
  constexpr std::size_t kShared = kNoSlot - 1;
  std::vector<std::size_t> user(program_.slots.size(), kUnseen);
  user[program_.output] = kShared;
  for (std::size_t s = 0; s < stages_.size(); ++s) {
    for (const std::size_t i : stages_[s].instructions) {
      const Instruction& instruction = program_.code[i];
      for (const Slot operand : instruction.operands) {
        if (user[operand] != s) user[operand] = kShared;
      }
      if (instruction.result == kNoSlot) continue;
      const bool is_fused_vector =
          stages_[s].fused_length > 0 && program_.size(instruction.result) > 1;
      user[instruction.result] =
          is_fused_vector && user[instruction.result] == kUnseen ? s : kShared;
    }
  }
  for (const std::size_t stage : user) internal_.push_back(stage != kShared);
  internal_[kPointSlot] = false;
}

}  // namespace buffon
