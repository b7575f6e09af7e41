// Distributions that are given by a user's functions.
#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// The log of the spec's density. Outside the spec's bounds it is -Inf, and the user's function is
// not called. The spec must outlive the result.
BatchFunction custom_log_density(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
