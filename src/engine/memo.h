#pragma once

#include <map>
#include <memory>

#include "engine/memory.h"

namespace buffon {

// Lets a block update skip the terms that it leaves unchanged. A stage on long vectors does not run
// again on inputs that it has just seen. If its results are sums it keeps two sets, for a chain's
// point and for the proposal that it rejected.
class Memos {
 public:
  Memos(const Plan& plan, Memory& memory) : plan_(plan), memory_(memory) {}

  // For each stage's unit in turn. Returns the unit itself where remembering would not serve.
  std::unique_ptr<Unit> wrap(std::unique_ptr<Unit> unit, const Stage& stage);

 private:
  const Plan& plan_;
  Memory& memory_;
  // A long input is not compared. The count of the runs of the stage that wrote it stands for it.
  std::map<Slot, const double*> runs_of_;
};

}  // namespace buffon
