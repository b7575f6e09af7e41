#include "markov/reduction.h"

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <limits>

#include "markov/wide.h"

namespace buffon {
namespace {

// The chain as seen on the states `inside`. A row holds the mean time that a move takes, then the
// probability of leaving by each exit, then that of moving to each state inside.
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
    // With no exit, the first state has nowhere to go and stays.
    for (std::size_t state = inside.size(); state-- > (exits.empty() ? 1 : 0);) {
      worker.check();
      bypass(state);
    }
  }

  // For a closed class: each state takes in from the earlier ones what it sends back.
  std::vector<Number> stationary() const {
    std::vector<Number> law{Number(1)};
    Number total(1);
    for (std::size_t state = 1; state < rows_.size(); ++state) {
      Number inflow(0);
      for (std::size_t i = 0; i < state; ++i) inflow += law[i] * rows_[i][first_ + state];
      law.push_back(inflow / outflow_[state]);
      total += law.back();
    }
    for (Number& probability : law) probability = probability / total;
    return law;
  }

  // For each state in turn: the mean time to leave, then the probability of each exit.
  std::vector<Number> leaving() const {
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

  // Sends every move into the last remaining state straight on to where that state leads.
  void bypass(std::size_t state) {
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

// Solves in doubles, and again in Wide numbers if any step left their range: a path too unlikely
// for a double may still be the only way between two likely states.
template <typename Read>
std::vector<Wide> solve(const Matrix& transitions, const States& inside,
                        const std::vector<States>& exits, Worker& worker, Read read) {
  std::feclearexcept(FE_ALL_EXCEPT);
  const std::vector<double> result = read(Reduction<double>(transitions, inside, exits, worker));
  if (std::fetestexcept(FE_UNDERFLOW | FE_OVERFLOW) == 0) {
    return std::vector<Wide>(result.begin(), result.end());
  }
  return read(Reduction<Wide>(transitions, inside, exits, worker));
}

std::vector<Wide> stationary_on(const Matrix& transitions, const States& closed, Worker& worker) {
  return solve(transitions, closed, {}, worker, [](const auto& x) { return x.stationary(); });
}

std::vector<Wide> leaving(const Matrix& transitions, const States& inside,
                          const std::vector<States>& exits, Worker& worker) {
  return solve(transitions, inside, exits, worker, [](const auto& x) { return x.leaving(); });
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

// Rounding may carry a certain event just past 1.
double as_probability(Wide x) { return std::min(static_cast<double>(x), 1.0); }

}  // namespace

Matrix stationary_laws(const Matrix& transitions, Worker& worker) {
  const std::vector<States> closed = closed_classes(transitions);
  Matrix laws(closed.size(), transitions.rows());
  for (std::size_t c = 0; c < closed.size(); ++c) {
    const std::vector<Wide> law = stationary_on(transitions, closed[c], worker);
    for (std::size_t i = 0; i < law.size(); ++i) laws[c][closed[c][i]] = as_probability(law[i]);
  }
  return laws;
}

Matrix absorption_probabilities(const Matrix& transitions, Worker& worker) {
  const std::vector<States> closed = closed_classes(transitions);
  std::vector<bool> is_transient(transitions.rows(), true);
  for (const States& states : closed) {
    for (const std::size_t state : states) is_transient[state] = false;
  }
  const States transient = which(is_transient);
  const std::vector<Wide> found = leaving(transitions, transient, closed, worker);
  Matrix result(transient.size(), closed.size());
  for (std::size_t i = 0; i < transient.size(); ++i) {
    std::transform(&found[i * (closed.size() + 1) + 1],
                   found.data() + (i + 1) * (closed.size() + 1), result[i], as_probability);
  }
  return result;
}

Matrix hitting(const Matrix& transitions, const std::vector<bool>& is_target, Worker& worker) {
  const std::size_t n = transitions.rows();
  std::vector<bool> is_lost = can_reach(transitions, is_target, std::vector<bool>(n));
  is_lost.flip();
  const std::vector<bool> may_miss = can_reach(transitions, is_lost, is_target);
  Matrix result(n, 2);
  const std::vector<States> exits{which(is_target), which(is_lost)};
  States inside;
  for (std::size_t state = 0; state < n; ++state) {
    if (!is_target[state] && !is_lost[state]) inside.push_back(state);
    result[state][0] = may_miss[state] ? 0 : 1;
    result[state][1] = may_miss[state] ? std::numeric_limits<double>::infinity() : 0;
  }
  const std::vector<Wide> found = leaving(transitions, inside, exits, worker);
  for (std::size_t i = 0; i < inside.size(); ++i) {
    const Wide* row = &found[i * (exits.size() + 1)];
    if (may_miss[inside[i]]) {
      result[inside[i]][0] = as_probability(row[1]);
    } else {
      result[inside[i]][1] = static_cast<double>(row[0]);
    }
  }
  return result;
}

bool is_reversible(const Matrix& transitions, double tolerance, Worker& worker) {
  for (const States& states : closed_classes(transitions)) {
    const std::vector<Wide> law = stationary_on(transitions, states, worker);
    for (std::size_t i = 0; i < states.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double there = transitions[states[i]][states[j]];
        const double back = transitions[states[j]][states[i]];
        if ((there == 0) != (back == 0)) return false;
        if (there == 0) continue;
        const auto ratio = static_cast<double>(law[i] * Wide(there) / (law[j] * Wide(back)));
        if (std::abs(std::log(ratio)) > tolerance) return false;
      }
    }
  }
  return true;
}

}  // namespace buffon
