#pragma once

#include <cstddef>
#include <vector>

#include "simd/buffer.h"
#include "simd/moments.h"

namespace buffon::integrate {

using Numbers = std::vector<double>;

// Rows of values that are in units of exp(log_scale). Column k starts at data + k * stride.
struct Rows {
  const double* data;
  std::size_t stride;
  std::size_t count;
  double log_scale;
};

// The moments of some columns of values. Its size does not depend on the number of rows.
struct Tally {
  double log_scale = 0;
  std::vector<Moments> columns;
  Numbers correlations;  // the lower triangle, row by row, or empty if they are not kept

  double count() const { return columns.empty() ? 0 : columns[0].count; }

  // `other` may be rescaled.
  void merge(Tally& other);

  // Tallies are stored end to end as numbers: the count, the log scale, then the mean, spread,
  // cubes and fourths of each column, then the correlations. Saved estimates hold this layout in
  // `$history$tallies`, so it must not change. Only these two functions know it.
  void append_to(Numbers& numbers) const;
  static std::vector<Tally> read_all(const double* numbers, std::size_t size, std::size_t columns,
                                     bool correlated);
};

// Adds rows to tallies, and holds the working space for that.
class Accumulator {
 public:
  Accumulator(std::size_t columns, std::size_t capacity);

  // Without `higher_moments`, the sum of fourth powers is set to its upper bound, which is free.
  void add(const Rows& rows, bool correlate, bool higher_moments, Tally& total);

 private:
  double* standardised(std::size_t column) const { return scores_.data() + column * stride_; }

  std::size_t stride_;
  Buffer scores_;
  Buffer squares_;
  Tally tally_;
};

}  // namespace buffon::integrate
