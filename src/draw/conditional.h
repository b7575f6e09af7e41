#pragma once

#include "draw/distribution.h"

namespace buffon::draw {

// A function of all the coordinates drawn so far, or else a distribution that ignores them.
struct Step {
  std::size_t size() const { return given.function ? given.function->outputs() : dist.dimension(); }

  NamedFunction given;
  Spec dist;
};

// Fills a matrix of n rows, in which the columns of the steps stand side by side.
void draw_step_by_step(const std::vector<Step>& steps, const Key& key, Runner& runner,
                       std::size_t n, double* out);

}  // namespace buffon::draw
