// How distributions change from step to step. This uses BLAS, so it must run on the main thread.
#pragma once

#include <complex>
#include <cstdint>

#include "linalg/matrix.h"
#include "parallel/runner.h"

namespace buffon {

// Advances distributions, one in each row, by any number of steps.
class Evolution {
 public:
  Evolution(const Matrix& transitions, Matrix starts, Worker& worker);

  // `step` must not be less than in the previous call.
  const Matrix& at(std::uint64_t step);

 private:
  const Matrix& transitions_;
  Matrix current_;
  Worker& worker_;
  std::uint64_t step_ = 0;
  Matrix power_{0, 0};  // the last power used, kept because steps are often evenly spaced
  std::uint64_t exponent_ = 0;
};

// The largest total variation distance between a row of `rows` and `reference`.
double largest_distance(const Matrix& rows, const double* reference);

// Dobrushin's coefficient: the largest distance between two rows.
double contraction(const Matrix& transitions, Worker& worker);

// The first step at which every row of `current` has come within `distance` of `stationary`. It is
// infinite if 2^doublings steps are not enough.
double mixing_time(const Matrix& transitions, Matrix current, const double* stationary,
                   double distance, int doublings, Worker& worker);

// The eigenvalue of largest modulus after one eigenvalue 1 is removed.
std::complex<double> second_eigenvalue(const Matrix& transitions, Worker& worker);

}  // namespace buffon
