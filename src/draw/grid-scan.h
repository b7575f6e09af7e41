// Scans a function on the line over a grid, when neither its location nor its scale is known.
#pragma once

#include "draw/distribution.h"
#include "math/numbers.h"

namespace buffon::draw {

struct EvaluatedPoint {
  double x;
  double y;
};

using EvaluatedPoints = std::vector<EvaluatedPoint>;

// For comparisons, NaN counts as -Inf.
inline double ordered_y(const EvaluatedPoint& p) { return std::isnan(p.y) ? -kInfinity : p.y; }
inline bool is_lower(const EvaluatedPoint& a, const EvaluatedPoint& b) {
  return ordered_y(a) < ordered_y(b);
}

// An increasing grid within the bounds. It holds the finite bounds, points between them, and points
// at distances from 2^-reach to 2^reach from zero and from each bound. At moderate distances it has
// `fineness` points for each doubling, and elsewhere fewer.
Numbers grid_points(double lower, double upper, int fineness, int reach = 40);

// Returns the points in increasing order, without repeats.
EvaluatedPoints evaluate_sorted(const BatchFunction& function, Numbers points);

// Locates the highest `max_peaks` local maxima precisely.
EvaluatedPoints refine_peaks(const BatchFunction& function, const EvaluatedPoints& points,
                             std::size_t max_peaks);

Failure infinite_density(const Spec& spec, const Numbers& point);

struct GridScan {
  // Values of the log density. They include its peaks, and the tails beyond them are negligible.
  EvaluatedPoints points;
  // Empty, or a point in an interval where the density is NaN, which counts as zero.
  Numbers undefined_at;
};

// For a univariate custom spec. Throws if it finds no mass, or no finite integral.
GridScan scan_density(const Spec& spec, const BatchFunction& log_density, int fineness);

}  // namespace buffon::draw
