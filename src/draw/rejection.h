#pragma once

#include "draw/ratio.h"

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

// Of the blocks of one run, in order.
RejectionRun combine_runs(std::vector<RejectionRun> runs);

struct RejectionSettings {
  double log_bound;
  double least_acceptance;
  Numbers highest_point;  // where the ratio is greatest
};

// Fills an n x dimension matrix. Throws "low_envelope" at a proposal whose ratio is above the
// bound.
RejectionRun draw_by_rejection(const Spec& target, const Spec& proposal,
                               const RejectionSettings& settings, const Key& key, Runner& runner,
                               std::size_t n, double* out);

}  // namespace buffon::draw
