#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// The spec's one part, confined to the spec's bounds. Its one number is 1 if the part has
// probabilities, and 0 if it can only be drawn from.
std::unique_ptr<Univariate> make_truncated(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
