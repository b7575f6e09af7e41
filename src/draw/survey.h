// A first look at a function on the line, of which neither the place nor the scale is known.
#pragma once

#include <optional>

#include "draw/distribution.h"
#include "math/numbers.h"
#include "parallel/failure.h"

namespace buffon::draw {

struct Sighting {
  double x;
  double y;
};

using Sightings = std::vector<Sighting>;

// NaN is as low as can be.
inline double height(const Sighting& sighting) {
  return std::isnan(sighting.y) ? -kInfinity : sighting.y;
}
inline bool is_lower(const Sighting& a, const Sighting& b) { return height(a) < height(b); }

// Increasing points within the bounds: the finite bounds themselves, points between them, and
// points at distances from 2^-reach to 2^reach from zero and from each bound. There are `fineness`
// to a doubling at everyday distances, and fewer beyond.
Numbers survey_points(double lower, double upper, int fineness, int reach = 40);

// In increasing order of x, without repeats.
Sightings sight(const BatchFunction& function, Numbers points);

// Climbs the highest few local maxima, and returns their summits.
Sightings climb_peaks(const BatchFunction& function, const Sightings& sightings, std::size_t most);

Failure infinite_density(const Spec& spec, const Numbers& point);

struct Survey {
  // Of the log density: its peaks are among them, and the tails beyond them are negligible.
  Sightings sightings;
  // A point in a stretch where the density is NaN, which counts as zero.
  std::optional<double> undefined_at;
};

// For a univariate custom spec. Throws if it finds no mass, or mass without end.
Survey survey_density(const Spec& spec, const BatchFunction& log_density, int fineness);

}  // namespace buffon::draw
