// What follows from which transitions are possible, however unlikely.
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

// In the order of their first states.
std::vector<StateClass> communicating_classes(const Matrix& transitions);

// Which states are goals, or can reach one without touching a blocked state.
std::vector<bool> can_reach(const Matrix& transitions, const std::vector<bool>& is_goal,
                            const std::vector<bool>& is_blocked);

}  // namespace buffon
