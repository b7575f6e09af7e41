// Emits vector code for all iterations of a loop at once. A "row" is a slot with a number for each
// iteration, or one number for all. A dependence between iterations throws CannotVectorise.
#pragma once

#include <map>
#include <vector>

#include "optimise/emitter.h"
#include "optimise/flow.h"

namespace buffon {

// The value, in each iteration, of a slot that the loop writes.
struct IterationValue {
  std::vector<Slot> rows;  // one for each element, or none if the value is not known
  Slot base = kNoSlot;     // for a running sum, the slot to whose old value the rows are added
};

// The state of the iterations that have taken the same path through the branches.
struct IterationPath {
  Slot mask;  // a row with 1 for those iterations, and 0 for the others
  std::map<Slot, IterationValue> values;
  std::map<std::size_t, Slot> stored;  // the rows stored in arrays, by the number of the access
};

class Iterations {
 public:
  Iterations(Emitter& emitter, const Flow& flow, const Loop& loop, std::size_t count)
      : emitter_(emitter), program_(emitter.program()), flow_(flow), loop_(loop), count_(count) {}

  // The state at the start of the body, where `counter` holds the row `positions`.
  IterationPath begin(Slot counter, Slot positions);

  // Emits the vector form of an instruction that is not a control instruction.
  void run(const Instruction& instruction, IterationPath& path);

  // The row for one element of a slot. A scalar is recycled for every element.
  Slot row(const IterationPath& path, Slot slot, std::size_t element = 0);

  // Merges the values of `other` into `path`. The caller merges the masks.
  void merge(IterationPath& path, const IterationPath& other);

  // Writes to the loop's own slots the values that the loop would have left there.
  void finish(const IterationPath& path);

 private:
  // An access to an array, in which each iteration has a different element.
  struct Access {
    Slot array;
    Slot index;
    Slot initial_values;
  };

  bool varies(Slot slot) const { return flow_.is_written_in(slot, loop_); }
  bool is_read_later(Slot slot) const;
  std::size_t short_size(Slot slot) const;
  IterationValue elementwise(const Instruction& instruction, const IterationPath& path);
  IterationValue accumulate(const Instruction& instruction, std::size_t total,
                            const IterationPath& path);
  Slot read(Slot source, Slot index, const IterationPath& path);
  void store(const Instruction& instruction, IterationPath& path);
  std::size_t access_of(Slot array, Slot index);
  Slot stored_at(const IterationPath& path, std::size_t access) const;

  Emitter& emitter_;
  const Program& program_;
  const Flow& flow_;
  const Loop& loop_;
  std::size_t count_;
  std::vector<Access> accesses_;
  std::map<Slot, std::vector<bool>> taken_;  // the elements that some access covers
};

}  // namespace buffon
