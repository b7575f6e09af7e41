// Linear systems of a chain, solved by the state reduction of Grassmann, Taksar and Heyman (1985).
// It never subtracts, so even the smallest entry of a result has a small relative error.
#pragma once

#include <vector>

#include "linalg/matrix.h"
#include "markov/graph.h"
#include "parallel/runner.h"

namespace buffon {

// A row for each closed class.
Matrix stationary_laws(const Matrix& transitions, Worker& worker);

// A row for each transient state, and a column for each closed class.
Matrix absorption_probabilities(const Matrix& transitions, Worker& worker);

// A row for each state: the probability of ever being in the target, and the mean steps until then.
Matrix hitting(const Matrix& transitions, const std::vector<bool>& is_target, Worker& worker);

// Whether the flows between each two recurrent states agree, to a relative tolerance.
bool is_reversible(const Matrix& transitions, double tolerance, Worker& worker);

}  // namespace buffon
