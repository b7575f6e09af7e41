// Converts a program from the list that R holds to a form that can run.
#pragma once

#include <memory>

#include "bindings/common.h"
#include "engine/execution-plan.h"

namespace buffon {

// Checks only the types and lengths of the fields. ExecutionPlan validates the rest.
Program as_program(SEXP data);

// R often passes the same program several times in a row, so the last plan is cached if small.
std::shared_ptr<const ExecutionPlan> plan_of(SEXP data);

}  // namespace buffon
