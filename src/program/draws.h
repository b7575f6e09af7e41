#pragma once

#include <cstddef>

#include "random/stream.h"

namespace buffon {

enum class Law { kUniform, kNormal, kExponential, kGamma, kBeta, kBinomial, kPoisson };

// Where a program's random draws come from: a stream in a run, and R's own generator when the
// program is compared with the function.
class Draws {
 public:
  virtual ~Draws() = default;

  // The parameters are those of R's function, in its order. Gamma takes a scale.
  virtual double draw(Law law, double a, double b) = 0;

  // As sample.int(). `weights` is null for equal ones.
  virtual void sample(std::size_t population, const double* weights, bool replace, double* out,
                      std::size_t count) = 0;
};

class StreamDraws final : public Draws {
 public:
  explicit StreamDraws(Stream& stream) : stream_(&stream) {}

  double draw(Law law, double a, double b) override;
  void sample(std::size_t population, const double* weights, bool replace, double* out,
              std::size_t count) override;

 private:
  Stream* stream_;
};

}  // namespace buffon
