#pragma once

#include "draw/distribution.h"

namespace buffon::draw {

// A function of all the coordinates drawn so far, or else a law that ignores them.
struct Step {
  std::size_t size() const { return given.function ? given.function->outputs() : law.dimension(); }

  NamedFunction given;
  Spec law;
};

// Fills a matrix of n rows, with the columns of each step in turn.
void draw_step_by_step(const std::vector<Step>& steps, const Key& key, Runner& runner,
                       std::size_t n, double* out);

}  // namespace buffon::draw
