// Linear systems of a chain, solved by the state reduction of Grassmann, Taksar and Heyman (1985).
// It never subtracts, so even the smallest entry of a result has a small relative error.
#pragma once

#include <vector>

#include "linalg/matrix.h"
#include "markov/graph.h"
#include "parallel/runner.h"

namespace buffon {

// The result has a row for each closed class.
Matrix stationary_distributions(const Matrix& transitions, Worker& worker);

// The result has a row for each transient state, and a column for each closed class.
Matrix absorption_probabilities(const Matrix& transitions, Worker& worker);

// For each starting state, the probability of reaching the target and the mean number of steps.
struct Hitting {
  std::vector<double> probability, time;
};
Hitting hitting(const Matrix& transitions, const std::vector<bool>& is_target, Worker& worker);

// Whether detailed balance holds between all recurrent states, to a relative tolerance.
bool is_reversible(const Matrix& transitions, double tolerance, Worker& worker);

}  // namespace buffon
