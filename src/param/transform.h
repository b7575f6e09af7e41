// Maps between constrained parameter values and an unconstrained position, on which a sampler or an
// optimiser can move freely.
#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

namespace buffon::param {

// The values that the parameters may take. Each vector has an element for each parameter.
struct Support {
  std::vector<double> lower;
  std::vector<double> upper;
};

// Maps a position of dimension() numbers to size() consecutive parameter values. The two counts
// differ if the values must satisfy an equation, such as summing to one. A transform remembers its
// last calls, so each chain needs its own.
class Transform {
 public:
  virtual ~Transform() = default;

  virtual std::size_t size() const = 0;
  virtual std::size_t dimension() const = 0;

  // If several sets of values have this position, constrain() keeps to the branch of these.
  virtual void unconstrain(const double* values, double* position) = 0;

  // Writes the values and adds the log of the Jacobian determinant to `log_jacobian`. Returns false
  // if rounding or overflow has put a value outside the support.
  virtual bool constrain(const double* position, double* values, double& log_jacobian) = 0;

  // Given the gradient of some f(values), writes that of weight * f + log Jacobian with respect to
  // the position of the last constrain(). The part from f is a vector-Jacobian product, and each of
  // its elements goes through finite_or_zero().
  virtual void backward(const double* value_gradient, double weight, double* gradient) const = 0;
};

// Leapfrog steps stay valid with any function of the position in place of the gradient. So a
// derivative that is infinite or NaN, as at a cusp, counts as zero and does not end a trajectory.
inline double finite_or_zero(double derivative) {
  return std::isfinite(derivative) ? derivative : 0;
}

// With kLogMagnitude the position is the log of each absolute value, whatever the bounds are.
enum class Scale { kFromSupport, kLogMagnitude };

// The transform of the parameter indices[first], and of as many of the following ones as can share
// it. Returns null if that parameter needs none, so that the identity costs no virtual call.
std::unique_ptr<Transform> make_transform(const Support& support,
                                          const std::vector<std::size_t>& indices,
                                          std::size_t first, Scale scale);

}  // namespace buffon::param
