#pragma once

#include "draw/distribution.h"
#include "glue.h"

namespace buffon {

// From the result of `dist_recipe()`. Call it anew for each run, since a function in it may have
// become a callback.
draw::Recipe as_recipe(const Rcpp::List& recipe);

}  // namespace buffon
