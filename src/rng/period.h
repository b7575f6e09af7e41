// The period of a generator: the number of steps after which its state repeats.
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

// The result is empty if no theorem applies.
std::vector<Condition> longest_period_conditions(const Generator& generator);

std::optional<Period> period_by_theorem(const Generator& generator);

// Brent's (1980) cycle finding, in constant memory. It succeeds if the period and the tail are both
// at most `max_steps`, and may return nothing otherwise.
std::optional<Period> period_by_search(const Generator& generator, std::uint64_t max_steps,
                                       Worker& worker);

}  // namespace buffon::rng
