// Processes whose steps can be drawn exactly. Each function fills the columns of a matrix.
#pragma once

#include <optional>
#include <vector>

#include "parallel/runner.h"
#include "random/stream.h"

namespace buffon::models {

struct Paths {
  double* values;
  std::size_t rows;  // one for the start, and one for each step
  std::size_t columns;
};

struct Autoregression {
  double rho;
  double sd;  // of an innovation
  double mean;
  std::optional<double> init;  // If absent, it is drawn from the stationary distribution.
};

void simulate(const Autoregression& process, const Paths& paths, const Key& key, Runner& runner);

// A random walk on the integers, which stays where it is with probability 1 - up - down.
struct LazyWalk {
  double up, down;
  double init;
};

void simulate(const LazyWalk& process, const Paths& paths, const Key& key, Runner& runner);

// The columns are all the paths of the first coordinate, then those of the second, and so on.
struct Brownian {
  std::vector<double> times;
  std::vector<double> init;  // for each coordinate
  std::vector<double> end;   // for each coordinate, or empty if the end is free
  double drift;
  double sd;
  bool by_midpoints;
};

void simulate(const Brownian& process, const Paths& paths, const Key& key, Runner& runner);

// Copies `coarse` to every `stride`-th row, and draws the rows between from Brownian bridges.
void refine(const double* coarse, std::size_t stride, const std::vector<double>& times, double sd,
            const Paths& paths, const Key& key, Runner& runner);

}  // namespace buffon::models
