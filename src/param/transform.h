// Maps between constrained parameter values and an unconstrained position, on which a sampler or an
// optimiser can move freely.
#pragma once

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

  // The vector-Jacobian product at the position of the last constrain(): turns a gradient with
  // respect to the values into one with respect to the position.
  virtual void backward(const double* value_gradient, double* gradient) const = 0;

  // Adds the gradient of the log Jacobian at that same position.
  virtual void add_log_jacobian_gradient(double* gradient) const = 0;
};

// With kLogMagnitude the position is the log of each absolute value, whatever the bounds are.
enum class Scale { kFromSupport, kLogMagnitude };

// The transform of the parameter indices[first], and of as many of the following ones as can share
// it. Returns null if that parameter needs none, so that the identity costs no virtual call.
std::unique_ptr<Transform> make_transform(const Support& support,
                                          const std::vector<std::size_t>& indices,
                                          std::size_t first, Scale scale);

}  // namespace buffon::param
