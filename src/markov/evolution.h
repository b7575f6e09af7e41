// How laws move under a transition matrix. Main thread only, since the products use BLAS.
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "linalg/matrix.h"
#include "parallel/runner.h"

namespace buffon {

// Carries laws, one in each row, through any number of steps.
class Evolution {
 public:
  Evolution(const Matrix& transitions, Matrix laws, Worker& worker);

  // `step` must not be less than the last one.
  const Matrix& at(std::uint64_t step);

 private:
  const Matrix& transitions_;
  Matrix laws_;
  Worker& worker_;
  std::uint64_t step_ = 0;
  Matrix leap_{0, 0};  // the last power that was needed, since steps are often evenly spaced
  std::uint64_t leap_steps_ = 0;
};

// The largest total variation distance between a row of `laws` and `law`.
double largest_distance(const Matrix& laws, const double* law);

// Dobrushin's coefficient: the largest distance between two rows.
double contraction(const Matrix& transitions, Worker& worker);

// The first step at which all the laws are within `distance` of `stationary`. It is infinite if
// 2^doublings steps are not enough.
double mixing_time(const Matrix& transitions, Matrix laws, const double* stationary,
                   double distance, int doublings, Worker& worker);

// The eigenvalue of largest modulus once a 1 is set aside.
std::complex<double> second_eigenvalue(const Matrix& transitions, Worker& worker);

}  // namespace buffon
