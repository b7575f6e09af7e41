// Runs one round of an estimate. Each block has its own stream, so any process may run any block.
#pragma once

#include "integrate/integrand.h"

namespace buffon::integrate {

// R/integrate-plan.R chooses these sizes.
struct Round {
  Layout layout;
  std::uint64_t units = 0;
  std::uint64_t units_in_block = 1;
  std::uint64_t units_before = 0;  // the units of the earlier rounds that this one extends
  std::uint64_t first_stream = 0;
  std::uint64_t keep = 0;  // values and log weights are returned for this many first points
  bool keeps_points = false;
};

// R receives each field joined over the blocks.
struct BlockResult {
  // Tallies of the units' means. Early ones cover few units, for the plot of the running estimate.
  Numbers units;
  Numbers points;       // one tally of the points' values, unless each point is a unit
  Numbers kept_values;  // point by point
  Numbers kept_points;
  Numbers kept_log_weights;
  Numbers visited_points;  // in the first block only
  Numbers visited_values;
  Numbers nan_count;
  Numbers first_nan;
};

// Runs `count` blocks, from the one numbered `first`.
std::vector<BlockResult> run_blocks(const Problem& problem, const Round& round, std::size_t first,
                                    std::size_t count, const Key& key, Runner& runner);

}  // namespace buffon::integrate
