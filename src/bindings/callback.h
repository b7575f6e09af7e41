#pragma once

#include "bindings/common.h"

namespace buffon {

// The user's function as R evaluates it.
std::unique_ptr<UserFunction> callback_function(const Rcpp::Environment& function);

}  // namespace buffon
