// Integrates a density once, into cells whose distribution functions cost no further call of it.
#pragma once

#include "draw/polynomial.h"
#include "draw/survey.h"

namespace buffon::draw {

struct Cell {
  // The mass from `left` to x, in units of exp(log_unit).
  double mass_up_to(double x) const;

  Sighting left;
  Sighting right;
  Sighting middle;
  double log_unit;
  double error;  // of any such mass, in the same units

  // The density across the cell, on (0, 1). At a pole or a zero at one end it may instead be a
  // power of the distance from that end, whose mass is the distance to this `power`.
  Quintic shape;
  double power = 0;
};

// In order, with errors that add up to less than 1e-11 of the mass where doubles allow.
std::vector<Cell> integrate_in_cells(const Spec& spec, const BatchFunction& log_density,
                                     const Sightings& sightings);

double log_total_mass(const std::vector<Cell>& cells);

Failure too_rough(const std::string& label, double x);

}  // namespace buffon::draw
