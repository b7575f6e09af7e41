#pragma once

#include "bindings/common.h"
#include "draw/distribution.h"

namespace buffon {

// Reads a result of `dist_spec()`. Call it again for each run, since a translated function in the
// spec may have fallen back to R.
draw::Spec as_spec(const Rcpp::List& spec);

}  // namespace buffon
