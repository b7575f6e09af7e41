// All the turns of a loop at once. A "row" is a slot with a number for each turn, or with one
// number for them all. Whatever one turn would take from another throws GiveUp.
#pragma once

#include <map>
#include <vector>

#include "optimise/emitter.h"
#include "optimise/flow.h"

namespace buffon {

// What a slot that the loop writes holds, in each turn.
struct TurnValue {
  std::vector<Slot> rows;  // for each element, or none if the value is not known
  Slot base = kNoSlot;     // if set, the rows are added to what that slot held as the turn began
};

// The turns that have taken one way through the branches.
struct TurnPath {
  Slot mask;  // a row of ones and zeros
  std::map<Slot, TurnValue> values;
  std::map<std::size_t, Slot> stored;  // rows, by the number of their place in an array
};

class Turns {
 public:
  Turns(Emitter& emitter, const Flow& flow, const Loop& loop, std::size_t count)
      : emitter_(emitter), program_(emitter.program()), flow_(flow), loop_(loop), count_(count) {}

  // The start of a turn, where `counter` holds the row `positions`.
  TurnPath begin(Slot counter, Slot positions);

  // Of an instruction that is not control.
  void run(const Instruction& instruction, TurnPath& path);

  // One element of a slot. A scalar answers for every element.
  Slot row(const TurnPath& path, Slot slot, std::size_t element = 0);

  // Adds the turns of `other` to `path`, but for its mask.
  void merge(TurnPath& path, const TurnPath& other);

  // Writes to the loop's own slots what it would have left there.
  void finish(const TurnPath& path);

 private:
  // Elements of an array, a different one for each turn.
  struct Place {
    Slot array;
    Slot index;
    Slot first_values;
  };

  bool varies(Slot slot) const { return flow_.is_written_in(slot, loop_); }
  bool is_read_later(Slot slot) const;
  std::size_t short_size(Slot slot) const;
  TurnValue elementwise(const Instruction& instruction, const TurnPath& path);
  TurnValue accumulate(const Instruction& instruction, std::size_t total, const TurnPath& path);
  Slot read(Slot source, Slot index, const TurnPath& path);
  void store(const Instruction& instruction, TurnPath& path);
  std::size_t place_of(Slot array, Slot index);
  Slot stored_at(const TurnPath& path, std::size_t place) const;

  Emitter& emitter_;
  const Program& program_;
  const Flow& flow_;
  const Loop& loop_;
  std::size_t count_;
  std::vector<Place> places_;
  std::map<Slot, std::vector<bool>> taken_;  // the elements of each array that have a place
};

}  // namespace buffon
