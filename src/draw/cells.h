// Splits the line into cells, and approximates a density in each. The distribution function can
// then be evaluated without calling the density.
#pragma once

#include "draw/grid-scan.h"
#include "draw/polynomial.h"

namespace buffon::draw {

struct Cell {
  // The mass from `left` to x, in units of exp(log_unit).
  double mass_up_to(double x) const;

  EvaluatedPoint left;
  EvaluatedPoint right;
  EvaluatedPoint middle;
  double log_unit;
  double error;  // of mass_up_to(), in the same units

  // The density, with the cell scaled to (0, 1). At a pole or a zero at one end, `power` may be
  // positive instead. The mass is then that power of the distance from the end.
  Quintic density;
  double power = 0;
};

// Returns the cells in order. Their errors add up to less than 1e-11 of the mass, if doubles allow.
std::vector<Cell> integrate_in_cells(const Spec& spec, const BatchFunction& log_density,
                                     const EvaluatedPoints& scanned);

double log_total_mass(const std::vector<Cell>& cells);

Failure too_rough(const std::string& label, double x);

}  // namespace buffon::draw
