#include <cstdint>
#include <numeric>

#include "optimise/passes.h"
#include "program/operation.h"

namespace buffon {
namespace {

// The interference graph grows as the square of this limit. Copies beyond the limit are kept.
constexpr std::size_t kMaxCandidates = 8192;

// A set of candidate numbers, in which kNoSlot is ignored.
class BitSet {
 public:
  explicit BitSet(std::size_t size) : words_((size + 63) / 64) {}

  bool has(std::size_t i) const { return i != kNoSlot && (words_[i / 64] & bit(i)) != 0; }
  void insert(std::size_t i) {
    if (i != kNoSlot) words_[i / 64] |= bit(i);
  }
  void erase(std::size_t i) {
    if (i != kNoSlot) words_[i / 64] &= ~bit(i);
  }
  // Returns whether the set grew.
  bool unite(const BitSet& other) {
    std::uint64_t added = 0;
    for (std::size_t w = 0; w < words_.size(); ++w) {
      added |= other.words_[w] & ~words_[w];
      words_[w] |= other.words_[w];
    }
    return added != 0;
  }

 private:
  static std::uint64_t bit(std::size_t i) { return std::uint64_t{1} << (i % 64); }
  std::vector<std::uint64_t> words_;
};

class Coalescer {
 public:
  explicit Coalescer(Program& program)
      : program_(program), number_(program.slots.size(), kNoSlot), owner_(program.slots.size()) {
    std::iota(owner_.begin(), owner_.end(), 0);
    for (const Instruction& instruction : program.code) {
      if (!is_removable_copy(instruction) || members_.size() >= kMaxCandidates) continue;
      add_candidate(instruction.result);
      add_candidate(instruction.operands[0]);
    }
    conflicts_.assign(members_.size(), BitSet(members_.size()));
  }

  void run() {
    if (members_.empty()) return;
    find_conflicts();
    for (const Instruction& instruction : program_.code) {
      if (is_removable_copy(instruction)) try_merge(instruction.result, instruction.operands[0]);
    }
    rewrite();
  }

 private:
  bool is_removable_copy(const Instruction& instruction) const {
    return instruction.operation->is(Opcode::kCopy) &&
           program_.is_writable(instruction.operands[0]) &&
           program_.size(instruction.result) == program_.size(instruction.operands[0]);
  }

  void add_candidate(Slot slot) {
    if (number_[slot] != kNoSlot) return;
    number_[slot] = members_.size();
    members_.push_back({slot});
  }

  // Liveness analysis: walks backwards until the live set at every label stops growing.
  void find_conflicts() {
    const std::vector<Instruction>& code = program_.code;
    const std::vector<std::size_t> destinations = jump_destinations(code);
    const BitSet nothing(members_.size());
    std::vector<BitSet> at_label(code.size(), BitSet(0));
    for (std::size_t i = 0; i < code.size(); ++i) {
      if (code[i].operation->is(Opcode::kLabel)) at_label[i] = nothing;
    }
    for (bool grew = true; grew;) {
      grew = false;
      BitSet live = nothing;
      live.insert(number_[program_.output]);
      for (std::size_t i = code.size(); i-- > 0;) {
        const Operation& operation = *code[i].operation;
        if (!operation.falls_through()) live = nothing;
        if (operation.is_jump()) live.unite(at_label[destinations[i]]);
        if (operation.is(Opcode::kLabel)) grew |= at_label[i].unite(live);
        if (!operation.is_control()) note_write(code[i], live);
        for (const Slot operand : code[i].operands) live.insert(number_[operand]);
      }
    }
  }

  void note_write(const Instruction& instruction, BitSet& live) {
    const std::size_t written = number_[instruction.result];
    if (written == kNoSlot) return;
    const Operation& operation = *instruction.operation;
    if (is_removable_copy(instruction)) {
      live.erase(number_[instruction.operands[0]]);
    } else if (operation.kind != Kind::kElementwise || program_.size(instruction.result) > 1) {
      // Only a scalar step is sure to have read its operands before it writes.
      for (const Slot operand : instruction.operands) live.insert(number_[operand]);
    }
    conflicts_[written].unite(live);
    live.erase(written);
    if (operation.updates_result()) live.insert(written);
  }

  bool conflicts_with(std::size_t group, std::size_t other) const {
    return std::any_of(members_[other].begin(), members_[other].end(),
                       [&](Slot slot) { return conflicts_[group].has(number_[slot]); });
  }

  void try_merge(Slot first, Slot second) {
    const std::size_t kept = number_[owner_[second]];
    const std::size_t merged = number_[owner_[first]];
    if (kept == kNoSlot || merged == kNoSlot || kept == merged) return;
    if (conflicts_with(kept, merged) || conflicts_with(merged, kept)) return;
    conflicts_[kept].unite(conflicts_[merged]);
    const Slot owner = owner_[second];
    for (const Slot slot : members_[merged]) {
      owner_[slot] = owner;
      members_[kept].push_back(slot);
    }
  }

  void rewrite() {
    std::vector<Instruction> kept;
    for (Instruction& instruction : program_.code) {
      if (instruction.result != kNoSlot) instruction.result = owner_[instruction.result];
      for (Slot& operand : instruction.operands) operand = owner_[operand];
      if (instruction.operation->is(Opcode::kCopy) && instruction.result == instruction.operands[0])
        continue;
      kept.push_back(std::move(instruction));
    }
    program_.code = std::move(kept);
    program_.output = owner_[program_.output];
  }

  Program& program_;
  std::vector<std::size_t> number_;         // each slot's candidate number, or kNoSlot
  std::vector<Slot> owner_;                 // the slot that replaces each slot
  std::vector<std::vector<Slot>> members_;  // the merged slots, by their owner's number
  std::vector<BitSet> conflicts_;           // the interference graph, by the same numbers
};

}  // namespace

void coalesce_copies(Program& program) { Coalescer(program).run(); }

}  // namespace buffon
