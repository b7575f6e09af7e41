// Processes whose steps can be drawn exactly. Each function fills the columns of a matrix.
#pragma once

#include <optional>
#include <vector>

#include "parallel/runner.h"
#include "random/stream.h"

namespace buffon::models {

struct Paths {
  double* values;
  std::size_t rows;  // the start and the steps
  std::size_t columns;
};

struct Autoregression {
  double rho;
  double sd;  // of an innovation
  double mean;
  std::optional<double> init;  // or else a draw from the stationary law
};

void simulate(const Autoregression& process, const Paths& paths, const Key& key, Runner& runner);

struct RandomWalk {
  double up;
  double down;
  double init;
};

void simulate(const RandomWalk& process, const Paths& paths, const Key& key, Runner& runner);

// The columns are all the paths of the first coordinate, then those of the second, and so on.
struct Brownian {
  std::vector<double> times;
  std::vector<double> init;  // for each coordinate
  std::vector<double> end;   // likewise, or empty if the end is free
  double drift;
  double sd;
  bool by_midpoints;
};

void simulate(const Brownian& process, const Paths& paths, const Key& key, Runner& runner);

// Keeps every `stride`-th row, and draws those between from the Brownian bridges that join them.
void refine(const std::vector<double>& times, double sd, std::size_t stride, const Paths& paths,
            const Key& key, Runner& runner);

}  // namespace buffon::models
