// From a program as R holds it to one that can run.
#pragma once

#include <memory>

#include "bindings/common.h"
#include "engine/plan.h"

namespace buffon {

// Checks only the types and the lengths of its parts.
Program as_program(SEXP data);

// A call checks its program and then runs it, so the last plan is kept, unless it is large.
std::shared_ptr<const Plan> plan_of(SEXP data);

}  // namespace buffon
