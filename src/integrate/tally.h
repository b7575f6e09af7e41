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

// The moments of some columns of values, in memory that does not grow with their length.
struct Tally {
  double log_scale = 0;
  std::vector<Moments> columns;
  Numbers correlations;  // the lower triangle, row by row, or empty if they are not kept

  double count() const { return columns.empty() ? 0 : columns[0].count; }

  // Uses up `other`.
  void merge(Tally& other);

  // The count, the log scale, four numbers for each column, and the correlations.
  void append_to(Numbers& numbers) const;
  static Tally read(const double* numbers, std::size_t size, std::size_t columns);
};

// Measures rows, with working space of its own.
class Measurer {
 public:
  Measurer(std::size_t columns, std::size_t capacity);

  // Without `shape` the sum of fourth powers is its upper bound, which costs nothing.
  void add(const Rows& rows, bool correlate, bool shape, Tally& total);

 private:
  double* standardised(std::size_t column) const { return scores_.data() + column * stride_; }

  std::size_t stride_;
  Buffer scores_;
  Buffer squares_;
  Tally tally_;
};

}  // namespace buffon::integrate
