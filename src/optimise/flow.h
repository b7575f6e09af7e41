// How control and values move through a program. Positions count instructions, and the position
// after the last stands for the return of the output.
#pragma once

#include <vector>

#include "program/operation.h"

namespace buffon {

// From a label to the last jump back to it.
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

  // Whether loops nest, and are entered only from the line above. The translator's are. The
  // methods on loops, precedence and single values hold only if so.
  bool is_structured() const { return is_structured_; }

  // In the order of their heads.
  const std::vector<Loop>& loops() const { return loops_; }

  // The innermost, or null.
  const Loop* loop_at(std::size_t position) const { return innermost_[position]; }

  std::size_t destination(std::size_t jump) const { return destinations_[jump]; }
  bool leads_to_trap(std::size_t jump) const;

  // Whether every path to `later` passes `earlier`.
  bool precedes(std::size_t earlier, std::size_t later) const {
    return earlier < later && later < next_entry_[earlier];
  }

  const std::vector<std::size_t>& writers(Slot slot) const { return writers_[slot]; }
  const std::vector<std::size_t>& readers(Slot slot) const { return readers_[slot]; }
  bool is_written_in(Slot slot, const Loop& loop) const;

  // Whether the slot is never written, or by one instruction that precedes all who read it.
  bool is_single(Slot slot) const;

 private:
  void find_loops();
  void find_entries();

  const Program& program_;
  std::vector<std::size_t> destinations_;
  std::vector<std::vector<std::size_t>> writers_;
  std::vector<std::vector<std::size_t>> readers_;
  std::vector<Loop> loops_;
  std::vector<const Loop*> innermost_;
  std::vector<std::size_t> next_entry_;  // the first place that a jump over each position reaches
  bool is_structured_ = true;
};

}  // namespace buffon
