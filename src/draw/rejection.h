#pragma once

#include "draw/ratio.h"
#include "parallel/blocks.h"

namespace buffon::draw {

// The first proposals of a run, for its plot.
struct Trace {
  Numbers points;
  Numbers log_target;
  Numbers log_envelope;
  Numbers log_height;    // of the uniform point under the envelope
  std::size_t used = 0;  // the others came after the last draw
};

struct RejectionRun {
  double proposals = 0;
  double undefined = 0;  // proposals at which the target was NaN, and so was taken for zero
  Numbers first_undefined;
  Trace trace;
};

// Gives each thread a `BlockSampler(arguments..., worker)`, and adds up the results of its fill().
template <typename BlockSampler, typename... Arguments>
RejectionRun run_rejection(const Key& key, Runner& runner, std::size_t n, std::size_t block_size,
                           double* out, const Arguments&... arguments) {
  std::vector<RejectionRun> runs(block_count(n, block_size));
  for_each_block(
      runner, n, block_size,
      [&](Worker& worker) { return std::make_unique<BlockSampler>(arguments..., worker); },
      [&](BlockSampler& sampler, const Block& block, Worker& /*worker*/) {
        runs[block.index] = sampler.fill(key, block, n, out);
      });
  RejectionRun total = std::move(runs.at(0));
  for (std::size_t k = 1; k < runs.size(); ++k) {
    if (total.undefined == 0) total.first_undefined = runs[k].first_undefined;
    total.undefined += runs[k].undefined;
    total.proposals += runs[k].proposals;
  }
  return total;
}

struct RejectionSettings {
  double log_bound;
  double min_acceptance;
  Numbers highest_point;  // where the ratio is greatest
};

// Fills an n x dimension matrix. Throws "low_envelope" if a ratio is above the bound.
RejectionRun draw_by_rejection(const Spec& target, const Spec& proposal,
                               const RejectionSettings& settings, const Key& key, Runner& runner,
                               std::size_t n, double* out);

// Writes n draws from the log-concave density of a univariate custom spec. Each block adapts its
// own hull. The first `used` points of the trace are the first block's proposals. The others only
// outline the target and the first envelope.
RejectionRun draw_by_adaptive_rejection(const Spec& target, const Key& key, Runner& runner,
                                        std::size_t n, double* out);

}  // namespace buffon::draw
