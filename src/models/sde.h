// The Euler and Milstein schemes, on a block of paths at a time.
#pragma once

#include <vector>

#include "function/user-function.h"

namespace buffon::models {

// The input of both functions is the state, followed by the time if either of them needs it.
struct Sde {
  const UserFunction& drift;
  const UserFunction& diffusion;  // a matrix with a column for each noise, or its diagonal
  bool is_diagonal;
  bool is_milstein;
  std::vector<double> init;
  std::vector<double> lower, upper;  // bounds on the state that the functions see
  std::vector<double> times;
  std::size_t paths;
  const double* brownian;  // times x paths x noises, or null to draw the increments
  bool is_coarse;          // takes two steps at once, with the sum of their increments; ends only
};

// Writes `ends` (paths x variables) and, unless it is null, `values` (times x paths x variables).
// Returns a few of the states, each with its time, at which the functions were evaluated.
std::vector<double> solve(const Sde& sde, const Key& key, Runner& runner, double* ends,
                          double* values);

}  // namespace buffon::models
