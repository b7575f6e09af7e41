// Runs the blocks of an estimate. Each has its own stream, so any process may run any of them.
#pragma once

#include "integrate/integrand.h"

namespace buffon::integrate {

// One round of an estimate, as R/integrate-plan.R lays it out.
struct Plan {
  Layout layout;
  std::uint64_t units = 0;
  std::uint64_t units_in_block = 1;
  std::uint64_t units_before = 0;  // of earlier rounds that this one adds to
  std::uint64_t first_stream = 0;
  std::uint64_t keep = 0;  // how many of the first points leave their values and log weights
  bool keeps_points = false;
};

struct BlockResult {
  // Tallies of the units' means, in pieces that are short where the running estimate moves fast.
  Numbers units;
  Numbers points;       // one tally of the values themselves
  Numbers kept_values;  // point by point
  Numbers kept_points;
  Numbers kept_log_weights;
  Visits visits;
  Undefined undefined;
};

std::vector<BlockResult> run_blocks(const Problem& problem, const Plan& plan, std::size_t first,
                                    std::size_t count, const Key& key, Runner& runner);

}  // namespace buffon::integrate
