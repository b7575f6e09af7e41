// Makes the nodes that run a plan's stages on vectors.
#pragma once

#include <map>
#include <memory>

#include "engine/memory.h"

namespace buffon {

// Runs one array operation. For a gradient it saves what the operation's backward pass reads.
std::unique_ptr<VectorNode> array_node(const ExecutionPlan& plan, const Instruction& instruction,
                                       Memory& memory, RunMode mode);

// Runs a fused stage. A long stage is split among the threads of the worker's pool.
std::unique_ptr<VectorNode> fused_node(const ExecutionPlan& plan, const Stage& stage,
                                       Memory& memory, RunMode mode);

// Skips a long stage whose inputs have not changed, as happens when MCMC updates a few parameters.
// A stage of sums remembers two evaluations: the chain's state and the last rejected proposal.
class Memoiser {
 public:
  Memoiser(const ExecutionPlan& plan, Memory& memory) : plan_(plan), memory_(memory) {}

  // Call this for the stages in order. It returns `node` itself if memoising would not pay.
  std::unique_ptr<VectorNode> wrap(std::unique_ptr<VectorNode> node, const Stage& stage);

 private:
  const ExecutionPlan& plan_;
  Memory& memory_;
  // A long input is too costly to compare, so the run count of the stage that wrote it is compared.
  std::map<Slot, const double*> runs_of_;
};

}  // namespace buffon
