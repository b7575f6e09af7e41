// Adaptive rejection sampling: Gilks and Wild (1992).
#pragma once

#include "draw/rejection.h"

namespace buffon::draw {

// Writes n draws from the log-concave density of a univariate custom spec. Each block adapts a
// hull of its own. The trace's first `used` points are the first block's proposals, and the others
// only outline the target and the first envelope.
RejectionRun draw_by_adaptive_rejection(const Spec& target, const Key& key, Runner& runner,
                                        std::size_t n, double* out);

}  // namespace buffon::draw
