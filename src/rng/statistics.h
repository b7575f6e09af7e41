// The statistics of the empirical tests, on numbers from 0 to 1.
#pragma once

#include <cstddef>
#include <vector>

namespace buffon::rng {

struct Uniforms {
  const double* values;
  std::size_t size;
};

// The greatest distance between the empirical and the uniform distribution function.
double kolmogorov_distance(Uniforms u);

// Pearson's statistic for tuples that do not overlap, in side^dimensions equal cells.
double tuple_chi_square(Uniforms u, std::size_t dimensions, std::size_t side);

// How many of the letters^2 words never occur among the overlapping pairs.
double missing_words(Uniforms u, std::size_t letters);

// The number of ascending and descending runs.
double runs_up_and_down(Uniforms u);

// How often 0, 1, ..., and `longest` or more numbers precede the next one below `limit`.
std::vector<double> gap_counts(Uniforms u, double limit, std::size_t longest);

// Each triple names one of side^3 days, at most 2^63, in a circular year. Counts the spacings
// between neighbouring birthdays that repeat an earlier spacing.
double repeated_spacings(Uniforms u, std::size_t side);

}  // namespace buffon::rng
