// How every algorithm sees a user's function, whether it is a native program or an R callback.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "parallel/runner.h"
#include "random/stream.h"

namespace buffon {

// One thread's evaluator of a function. Any call may throw.
class Target {
 public:
  virtual ~Target() = default;

  // Writes all of the function's results.
  virtual void evaluate(const double* point, double* results) = 0;

  // The function must have exactly one result.
  virtual double value(const double* point) = 0;

  // Returns the value and writes the gradient: exact if native, else by central differences.
  virtual double gradient(const double* point, double* gradient) = 0;

  // Coordinate j of point i is points[j * count + i], and its result k is results[k * count + i].
  virtual void batch(const double* points, std::size_t count, double* results) = 0;

  // Sets the stream from which a native function draws. A callback draws from R's generator.
  virtual void draw_from(Stream& /*stream*/) {}

  // Announces that successive points will often differ in few coordinates. Call it before value().
  virtual void expect_partial_moves() {}
};

// The function itself, shared by the threads of a run.
class UserFunction {
 public:
  virtual ~UserFunction() = default;

  virtual std::size_t inputs() const = 0;
  virtual std::size_t outputs() const = 0;

  // The targets of a function that is not native work only on the main thread.
  virtual bool is_native() const = 0;

  // A target checks `worker` in long loops, and must not be used after that worker's run.
  virtual std::unique_ptr<Target> target(Worker& worker) const = 0;
};

// Implements Target::batch() by evaluating one point at a time.
inline void batch_by_points(Target& target, const UserFunction& function, const double* points,
                            std::size_t count, double* results) {
  std::vector<double> point(function.inputs());
  std::vector<double> result(function.outputs());
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < point.size(); ++j) point[j] = points[j * count + i];
    target.evaluate(point.data(), result.data());
    for (std::size_t k = 0; k < result.size(); ++k) results[k * count + i] = result[k];
  }
}

}  // namespace buffon
