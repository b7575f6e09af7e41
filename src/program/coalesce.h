#pragma once

#include "program/program.h"

namespace buffon {

// Gives the two sides of a copy one slot wherever both values are not needed at once, and drops the
// copy. The translator copies at every branch, loop and `x[i] <- v`; this makes those updates run
// in place. It is the coalescing of Chaitin (1982), "Register allocation and spilling via graph
// coloring".
void coalesce_copies(Program& program);

}  // namespace buffon
