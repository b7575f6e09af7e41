#pragma once

#include <cstddef>

#include "random/stream.h"

namespace buffon {

// One of R's r-functions that a program may call. random-operations.cpp lists them.
struct RandomFunction {
  const char* name;
  const char* second_parameter;  // R's name for `b`, or null if there is only `a`
  double (*draw)(Stream& stream, double a, double b);  // for finite a and b
};

// Where a program's random draws come from: a stream in a run, and R's own generator when the
// program is compared with the function.
class Draws {
 public:
  virtual ~Draws() = default;

  virtual double draw(const RandomFunction& function, double a, double b) = 0;

  // As sample.int(). `weights` is null for equal ones.
  virtual void sample(std::size_t population, const double* weights, bool replace, double* out,
                      std::size_t count) = 0;
};

class StreamDraws final : public Draws {
 public:
  explicit StreamDraws(Stream& stream) : stream_(&stream) {}

  double draw(const RandomFunction& function, double a, double b) override;
  void sample(std::size_t population, const double* weights, bool replace, double* out,
              std::size_t count) override;

 private:
  Stream* stream_;
};

}  // namespace buffon
