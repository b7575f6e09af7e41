// When a generator's state comes round again.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "parallel/runner.h"
#include "rng/generator.h"

namespace buffon::rng {

struct Period {
  std::string length;  // in decimal, since it may have thousands of digits
  std::uint64_t tail;  // the steps before the cycle is reached
};

// One condition of the theorem on the longest period that a generator of its kind can have.
struct Condition {
  std::string statement;
  bool holds;
};

// Empty where no theorem applies.
std::vector<Condition> longest_period_conditions(const Generator& generator);

std::optional<Period> period_by_theorem(const Generator& generator);

// Brent's (1980) method, in constant memory. It finds any period up to `most_steps` that follows a
// tail of no more, and gives nothing if it has found none by then.
std::optional<Period> period_by_search(const Generator& generator, std::uint64_t most_steps,
                                       Worker& worker);

}  // namespace buffon::rng
