#pragma once

#include <memory>

#include "engine/memory.h"

namespace buffon {

// Runs one array operation. For a gradient it saves what the operation's pull() reads.
std::unique_ptr<Unit> array_unit(const Plan& plan, const Instruction& instruction, Memory& memory,
                                 Mode mode);

}  // namespace buffon
