#include "markov/graph.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace buffon {
namespace {

// The unseen states that `start` leads to, in depth-first postorder. The search keeps its own
// stack, because a path through every state could overflow the call stack.
template <typename Leads>
States search(std::size_t start, std::vector<bool>& is_seen, Leads leads) {
  States finished;
  if (is_seen[start]) return finished;
  is_seen[start] = true;
  std::vector<std::pair<std::size_t, std::size_t>> path{{start, 0}};
  while (!path.empty()) {
    auto& [from, to] = path.back();
    while (to < is_seen.size() && (is_seen[to] || !leads(from, to))) ++to;
    if (to == is_seen.size()) {
      finished.push_back(from);
      path.pop_back();
    } else {
      const std::size_t next = to;
      is_seen[next] = true;
      path.emplace_back(next, 0);
    }
  }
  return finished;
}

States search_backwards(const Matrix& transitions, std::size_t start, std::vector<bool>& is_seen) {
  return search(start, is_seen,
                [&](std::size_t to, std::size_t from) { return transitions[from][to] > 0; });
}

// With breadth-first levels, the period is the gcd of level[from] + 1 - level[to] over all steps.
StateClass describe_class(const Matrix& transitions, States states) {
  std::sort(states.begin(), states.end());
  std::vector<bool> is_member(transitions.rows());
  for (const std::size_t state : states) is_member[state] = true;
  States level(transitions.rows());  // 0 for a state that is not yet reached
  States queue{states[0]};
  level[states[0]] = 1;
  StateClass result{std::move(states), true, 0};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const std::size_t from = queue[next];
    for (std::size_t to = 0; to < transitions.rows(); ++to) {
      if (transitions[from][to] == 0) continue;
      if (!is_member[to]) {
        result.is_closed = false;
      } else if (level[to] == 0) {
        level[to] = level[from] + 1;
        queue.push_back(to);
      } else {
        result.period = std::gcd(result.period, level[from] + 1 - level[to]);
      }
    }
  }
  return result;
}

}  // namespace

// Kosaraju's algorithm: backward searches, started in reverse postorder, each find one class.
std::vector<StateClass> communicating_classes(const Matrix& transitions) {
  const auto leads = [&](std::size_t from, std::size_t to) { return transitions[from][to] > 0; };
  std::vector<bool> is_seen(transitions.rows());
  States order;
  for (std::size_t start = 0; start < transitions.rows(); ++start) {
    for (const std::size_t state : search(start, is_seen, leads)) order.push_back(state);
  }
  is_seen.flip();
  std::vector<StateClass> classes;
  for (auto start = order.rbegin(); start != order.rend(); ++start) {
    States states = search_backwards(transitions, *start, is_seen);
    if (!states.empty()) classes.push_back(describe_class(transitions, std::move(states)));
  }
  std::sort(classes.begin(), classes.end(),
            [](const StateClass& a, const StateClass& b) { return a.states[0] < b.states[0]; });
  return classes;
}

std::vector<bool> can_reach(const Matrix& transitions, const std::vector<bool>& is_goal,
                            const std::vector<bool>& is_blocked) {
  std::vector<bool> is_seen = is_blocked;
  std::vector<bool> result(is_goal.size());
  for (std::size_t goal = 0; goal < is_goal.size(); ++goal) {
    if (!is_goal[goal]) continue;
    for (const std::size_t state : search_backwards(transitions, goal, is_seen))
      result[state] = true;
  }
  return result;
}

}  // namespace buffon
