#pragma once

#include <cstddef>

#include "parallel/runner.h"

namespace buffon::integrate {

enum class Discrepancy { kL2Star, kCentred, kWrapAround };

// `points` is an n x dimension matrix of points in the unit cube.
double discrepancy(Discrepancy type, const double* points, std::size_t n, std::size_t dimension,
                   Runner& runner);

}  // namespace buffon::integrate
