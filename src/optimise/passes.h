// Passes that rewrite a valid program and keep its meaning. Only two change any rounding:
// vectorise_loops() adds in another order, and reduce_log_sums() takes logarithms of products.
#pragma once

#include <vector>

#include "program/program.h"

namespace buffon {

void eliminate_common_subexpressions(Program& program);

// Loop-invariant code motion: moves what a loop cannot change to before the loop.
void hoist_invariants(Program& program);

// Gives both sides of a copy one slot if their values are never live together, and drops the copy.
// The translator copies at every branch, loop and `x[i] <- v`, and this makes those updates run in
// place. See Chaitin (1982), "Register allocation and spilling via graph coloring".
void coalesce_copies(Program& program);

// Replaces a counted loop by vector instructions, if its iterations depend on each other only
// through running sums. Copies must have been coalesced.
void vectorise_loops(Program& program);

// Strength reduction: where logarithms are only summed, takes one logarithm of several factors.
void reduce_log_sums(Program& program);

// Whether each instruction has an effect: on the output, or by jumping, failing or drawing. The
// program need not be valid, so long as its slots and labels exist.
std::vector<bool> needed_instructions(const Program& program);

// Drops the instructions that are not needed, and the slots that only they used.
void eliminate_dead_code(Program& program);

}  // namespace buffon
