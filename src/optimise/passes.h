// Rewrites of a valid program that keep its meaning. Only `vectorise_loops` and `pool_logarithms`
// change any rounding: the first as sum() would, the second as the logarithms' own errors do.
#pragma once

#include <vector>

#include "program/program.h"

namespace buffon {

// Computes each common subexpression once.
void share_subexpressions(Program& program);

// Moves what a loop cannot change to before the loop.
void hoist_invariants(Program& program);

// Gives the two sides of a copy one slot wherever both values are not needed at once, and drops the
// copy. The translator copies at every branch, loop and `x[i] <- v`; this makes those updates run
// in place. It is the coalescing of Chaitin (1982), "Register allocation and spilling via graph
// coloring".
void coalesce_copies(Program& program);

// Turns a counted loop whose turns share nothing but running sums into work on vectors, with an
// element for each turn. Copies must have been coalesced.
void vectorise_loops(Program& program);

// Where only the sum of many logarithms is used, takes logarithms of products instead.
void pool_logarithms(Program& program);

// Whether each instruction has an effect: on the output, or by jumping, failing or drawing. The
// program need not be valid, so long as its slots and labels exist.
std::vector<bool> needed_instructions(const Program& program);

// Drops the other instructions, and the slots that only they named.
void prune(Program& program);

}  // namespace buffon
