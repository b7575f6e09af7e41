// Analysis of control flow and data flow. A position is the index of an instruction, and the
// position after the last instruction stands for returning the output.
#pragma once

#include <vector>

#include "program/operation.h"

namespace buffon {

// A loop runs from a label to the last jump back to that label.
struct Loop {
  std::size_t head;
  std::size_t end;
  const Loop* outer = nullptr;

  bool contains(std::size_t position) const { return position >= head && position <= end; }
};

class Flow {
 public:
  explicit Flow(const Program& program);
  Flow(const Flow&) = delete;

  // Whether loops nest and are entered only by falling into their head, as the translator's are. If
  // not, loops(), loop_at(), dominates() and is_single_assignment() are unreliable.
  bool is_structured() const { return is_structured_; }

  // The loops are in the order of their heads.
  const std::vector<Loop>& loops() const { return loops_; }

  // The innermost loop that contains the position, or null.
  const Loop* loop_at(std::size_t position) const { return innermost_[position]; }

  std::size_t destination(std::size_t jump) const { return destinations_[jump]; }
  bool leads_to_trap(std::size_t jump) const;

  // Whether every path to `later` passes `earlier`.
  bool dominates(std::size_t earlier, std::size_t later) const {
    return earlier < later && later < next_entry_[earlier];
  }

  const std::vector<std::size_t>& writers(Slot slot) const { return writers_[slot]; }
  const std::vector<std::size_t>& readers(Slot slot) const { return readers_[slot]; }
  bool is_written_in(Slot slot, const Loop& loop) const;

  // Whether the slot is never written, or written by one instruction that dominates all readers.
  bool is_single_assignment(Slot slot) const;

 private:
  void find_loops();
  void find_entries();

  const Program& program_;
  std::vector<std::size_t> destinations_;
  std::vector<std::vector<std::size_t>> writers_;
  std::vector<std::vector<std::size_t>> readers_;
  std::vector<Loop> loops_;
  std::vector<const Loop*> innermost_;
  std::vector<std::size_t> next_entry_;  // the nearest destination of a jump over each position
  bool is_structured_ = true;
};

}  // namespace buffon
