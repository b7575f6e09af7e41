#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// The recipe's one part, confined to the recipe's bounds. Its one number is 1 if the part has
// probabilities, and 0 if it can only be drawn from.
std::unique_ptr<Univariate> make_truncated(const Recipe& recipe, Worker& worker);

}  // namespace buffon::draw
