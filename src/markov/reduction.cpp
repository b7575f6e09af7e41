#include "markov/reduction.h"

#include <algorithm>
#include <cfenv>
#include <cmath>

#include "markov/extended-range.h"
#include "math/numbers.h"

namespace buffon {
namespace {

// Eliminates the states `inside`, from the last to the first. An exit is a set of other states.
// Each row holds the mean time of a move, then the probability of each exit, then the probability
// of moving to each state inside.
template <typename Number>
class Reduction {
 public:
  Reduction(const Matrix& transitions, const States& inside, const std::vector<States>& exits,
            Worker& worker)
      : first_(1 + exits.size()), outflow_(inside.size()) {
    for (const std::size_t from : inside) {
      std::vector<Number>& row = rows_.emplace_back(first_, Number(0));
      row[0] = Number(1);
      for (std::size_t exit = 0; exit < exits.size(); ++exit) {
        for (const std::size_t to : exits[exit]) row[1 + exit] += Number(transitions[from][to]);
      }
      for (const std::size_t to : inside) row.emplace_back(transitions[from][to]);
    }
    // With no exit, the first state cannot be eliminated, because no other state is left.
    for (std::size_t state = inside.size(); state-- > (exits.empty() ? 1 : 0);) {
      worker.check();
      eliminate(state);
    }
  }

  // For a closed class. The flow into each state from the earlier ones equals its flow back.
  std::vector<Number> stationary() const {
    std::vector<Number> pi{Number(1)};
    Number total(1);
    for (std::size_t state = 1; state < rows_.size(); ++state) {
      Number inflow(0);
      for (std::size_t i = 0; i < state; ++i) inflow += pi[i] * rows_[i][first_ + state];
      pi.push_back(inflow / outflow_[state]);
      total += pi.back();
    }
    for (Number& probability : pi) probability = probability / total;
    return pi;
  }

  // For each state, the mean time until an exit and then the probability of each exit.
  std::vector<Number> exit_table() const {
    std::vector<Number> result;
    for (std::size_t state = 0; state < rows_.size(); ++state) {
      const std::vector<Number>& row = rows_[state];
      result.insert(result.end(), row.data(), row.data() + first_);
      for (std::size_t via = 0; via < state; ++via) {
        add_multiple(&result[state * first_], row[first_ + via], &result[via * first_], first_);
      }
    }
    return result;
  }

 private:
  static void add_multiple(Number* sum, Number factor, const Number* row, std::size_t size) {
    if (!static_cast<bool>(factor)) return;
    for (std::size_t i = 0; i < size; ++i) sum[i] += factor * row[i];
  }

  // Redirects every move into `state`, the last that remains, to the states that it leads to.
  void eliminate(std::size_t state) {
    std::vector<Number>& row = rows_[state];
    const std::size_t column = first_ + state;
    for (std::size_t i = 1; i < column; ++i) outflow_[state] += row[i];
    for (std::size_t i = 0; i < column; ++i) row[i] = row[i] / outflow_[state];
    for (std::size_t from = 0; from < state; ++from) {
      add_multiple(rows_[from].data(), rows_[from][column], row.data(), column);
    }
  }

  std::size_t first_;  // the column of the first state
  std::vector<std::vector<Number>> rows_;
  std::vector<Number> outflow_;
};

// Solves in doubles, and again in extended range after an underflow or overflow. A path that is too
// unlikely for a double may still be the only way between two likely states.
template <typename Read>
std::vector<Extended> solve(const Matrix& transitions, const States& inside,
                            const std::vector<States>& exits, Worker& worker, Read read) {
  std::feclearexcept(FE_ALL_EXCEPT);
  const std::vector<double> result = read(Reduction<double>(transitions, inside, exits, worker));
  if (std::fetestexcept(FE_UNDERFLOW | FE_OVERFLOW) == 0) {
    return std::vector<Extended>(result.begin(), result.end());
  }
  return read(Reduction<Extended>(transitions, inside, exits, worker));
}

std::vector<Extended> stationary_on(const Matrix& transitions, const States& closed,
                                    Worker& worker) {
  return solve(transitions, closed, {}, worker, [](const auto& x) { return x.stationary(); });
}

std::vector<Extended> exit_table(const Matrix& transitions, const States& inside,
                                 const std::vector<States>& exits, Worker& worker) {
  return solve(transitions, inside, exits, worker, [](const auto& x) { return x.exit_table(); });
}

std::vector<States> closed_classes(const Matrix& transitions) {
  std::vector<States> closed;
  for (const StateClass& each : communicating_classes(transitions)) {
    if (each.is_closed) closed.push_back(each.states);
  }
  return closed;
}

States which(const std::vector<bool>& flags) {
  States states;
  for (std::size_t state = 0; state < flags.size(); ++state) {
    if (flags[state]) states.push_back(state);
  }
  return states;
}

// Rounding may put the probability of a certain event just above 1.
double as_probability(Extended x) { return std::min(static_cast<double>(x), 1.0); }

}  // namespace

Matrix stationary_distributions(const Matrix& transitions, Worker& worker) {
  const std::vector<States> closed = closed_classes(transitions);
  Matrix result(closed.size(), transitions.rows());
  for (std::size_t c = 0; c < closed.size(); ++c) {
    const std::vector<Extended> pi = stationary_on(transitions, closed[c], worker);
    for (std::size_t i = 0; i < pi.size(); ++i) result[c][closed[c][i]] = as_probability(pi[i]);
  }
  return result;
}

Matrix absorption_probabilities(const Matrix& transitions, Worker& worker) {
  const std::vector<States> closed = closed_classes(transitions);
  std::vector<bool> is_transient(transitions.rows(), true);
  for (const States& states : closed) {
    for (const std::size_t state : states) is_transient[state] = false;
  }
  const States transient = which(is_transient);
  const std::vector<Extended> found = exit_table(transitions, transient, closed, worker);
  Matrix result(transient.size(), closed.size());
  for (std::size_t i = 0; i < transient.size(); ++i) {
    std::transform(&found[i * (closed.size() + 1) + 1],
                   found.data() + (i + 1) * (closed.size() + 1), result[i], as_probability);
  }
  return result;
}

Hitting hitting(const Matrix& transitions, const std::vector<bool>& is_target, Worker& worker) {
  const std::size_t n = transitions.rows();
  std::vector<bool> cannot_hit = can_reach(transitions, is_target, std::vector<bool>(n));
  cannot_hit.flip();
  const std::vector<bool> may_miss = can_reach(transitions, cannot_hit, is_target);
  Hitting result;
  const std::vector<States> exits{which(is_target), which(cannot_hit)};
  States inside;
  for (std::size_t state = 0; state < n; ++state) {
    if (!is_target[state] && !cannot_hit[state]) inside.push_back(state);
    result.probability.push_back(may_miss[state] ? 0 : 1);
    result.time.push_back(may_miss[state] ? kInfinity : 0);
  }
  const std::vector<Extended> found = exit_table(transitions, inside, exits, worker);
  for (std::size_t i = 0; i < inside.size(); ++i) {
    const Extended* row = &found[i * (exits.size() + 1)];
    if (may_miss[inside[i]]) {
      result.probability[inside[i]] = as_probability(row[1]);
    } else {
      result.time[inside[i]] = static_cast<double>(row[0]);
    }
  }
  return result;
}

bool is_reversible(const Matrix& transitions, double tolerance, Worker& worker) {
  for (const States& states : closed_classes(transitions)) {
    const std::vector<Extended> pi = stationary_on(transitions, states, worker);
    for (std::size_t i = 0; i < states.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double there = transitions[states[i]][states[j]];
        const double back = transitions[states[j]][states[i]];
        if ((there == 0) != (back == 0)) return false;
        if (there == 0) continue;
        const auto ratio = static_cast<double>(pi[i] * Extended(there) / (pi[j] * Extended(back)));
        if (std::abs(std::log(ratio)) > tolerance) return false;
      }
    }
  }
  return true;
}

}  // namespace buffon
