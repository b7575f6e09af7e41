#include "optimise/flow.h"

#include <map>
#include <set>

namespace buffon {

Flow::Flow(const Program& program)
    : program_(program),
      destinations_(jump_destinations(program.code)),
      writers_(program.slots.size()),
      readers_(program.slots.size()) {
  for (std::size_t i = 0; i < program.code.size(); ++i) {
    const Instruction& instruction = program.code[i];
    if (instruction.result != kNoSlot) writers_[instruction.result].push_back(i);
    for (const Slot operand : instruction.operands) readers_[operand].push_back(i);
  }
  readers_[program.output].push_back(program.code.size());
  find_loops();
  find_entries();
}

void Flow::find_loops() {
  const std::vector<Instruction>& code = program_.code;
  std::map<std::size_t, std::size_t> end_of;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i].operation->is_jump() && destinations_[i] < i) end_of[destinations_[i]] = i;
  }
  loops_.reserve(end_of.size());
  const Loop* open = nullptr;
  for (std::size_t i = 0; i < code.size(); ++i) {
    while (open != nullptr && open->end < i) open = open->outer;
    if (const auto found = end_of.find(i); found != end_of.end()) {
      is_structured_ &= open == nullptr || found->second < open->end;
      open = &loops_.emplace_back(Loop{i, found->second, open});
    }
    innermost_.push_back(open);
  }
  for (std::size_t i = 0; i < code.size(); ++i) {
    const Loop* entered = code[i].operation->is_jump() ? innermost_[destinations_[i]] : nullptr;
    is_structured_ &= entered == nullptr || entered->contains(i);
  }
}

void Flow::find_entries() {
  std::set<std::size_t> ahead{program_.code.size() + 1};
  for (std::size_t i = 0; i < program_.code.size(); ++i) {
    ahead.erase(i);
    next_entry_.push_back(*ahead.begin());
    const bool skips = program_.code[i].operation->is_jump() && destinations_[i] > i;
    if (skips && !leads_to_trap(i)) ahead.insert(destinations_[i]);
  }
}

bool Flow::leads_to_trap(std::size_t jump) const {
  const std::size_t next = destinations_[jump] + 1;
  return next < program_.code.size() && program_.code[next].operation->is(Opcode::kTrap);
}

bool Flow::is_written_in(Slot slot, const Loop& loop) const {
  const auto first = std::lower_bound(writers_[slot].begin(), writers_[slot].end(), loop.head);
  return first != writers_[slot].end() && *first <= loop.end;
}

bool Flow::is_single_assignment(Slot slot) const {
  if (writers_[slot].size() != 1) return writers_[slot].empty();
  const std::size_t writer = writers_[slot][0];
  const std::vector<std::size_t>& readers = readers_[slot];
  return !program_.code[writer].operation->updates_result() &&
         (readers.empty() || (dominates(writer, readers[0]) && dominates(writer, readers.back())));
}

}  // namespace buffon
