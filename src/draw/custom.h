// Laws given by a user's functions.
#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// A call of the spec's `random` gives one point, or a matrix with a row for each of several. Its
// density is zero, and is not called, outside the spec's bounds.
std::unique_ptr<Distribution> make_custom(const Spec& spec, Worker& worker);

// With a density and no quantile function, the quantiles come from numerical inversion. The
// spec's first number is 1 if the density must be normalised over its bounds, and the others are
// points where the law has mass.
std::unique_ptr<Univariate> make_univariate_custom(const Spec& spec, Worker& worker);

// The log of the spec's density. The spec must outlive it.
BatchFunction custom_log_density(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
