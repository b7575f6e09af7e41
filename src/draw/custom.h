// Laws given by a user's functions.
#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// A call of the recipe's `random` gives one point, or a matrix with a row for each of several. Its
// density is zero, and is not called, outside the recipe's bounds.
std::unique_ptr<Distribution> make_custom(const Recipe& recipe, Worker& worker);

// With a density and no quantile function, the quantiles come from numerical inversion. The
// recipe's first number is 1 if the density must be normalised over its bounds, and the others are
// points where the law has mass.
std::unique_ptr<Univariate> make_univariate_custom(const Recipe& recipe, Worker& worker);

// The log of the recipe's density. The recipe must outlive it.
BatchFunction custom_log_density(const Recipe& recipe, Worker& worker);

}  // namespace buffon::draw
