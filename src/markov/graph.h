// Properties of a chain that depend only on which transitions have positive probability.
#pragma once

#include <cstddef>
#include <vector>

#include "linalg/matrix.h"

namespace buffon {

using States = std::vector<std::size_t>;

// States that can all reach one another.
struct StateClass {
  States states;
  bool is_closed;
  std::size_t period;  // 0 for a lone state that cannot return
};

// The classes are sorted by their first states.
std::vector<StateClass> communicating_classes(const Matrix& transitions);

// Which states are goals, or can reach one without passing through a blocked state.
std::vector<bool> can_reach(const Matrix& transitions, const std::vector<bool>& is_goal,
                            const std::vector<bool>& is_blocked);

}  // namespace buffon
