#pragma once

#include "bindings/common.h"
#include "draw/distribution.h"

namespace buffon {

// From the result of `dist_spec()`. Call it anew for each run, since a function in it may have
// become a callback.
draw::Spec as_spec(const Rcpp::List& spec);

}  // namespace buffon
