// Threaded code: one thread runs a program as steps that hold the addresses of their operands.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "linalg/dense.h"
#include "parallel/runner.h"
#include "program/draws.h"
#include "program/tape.h"
#include "simd/kernels.h"

namespace buffon {

struct Context {
  explicit Context(Worker& worker) : worker(&worker) {}

  // Checks for an interrupt now and then. An iteration counts as 1, and a vector as its length.
  void count_work(std::size_t work) {
    constexpr std::size_t kWorkBetweenChecks = 4096;
    work_since_check += work;
    if (work_since_check < kWorkBetweenChecks) return;
    work_since_check = 0;
    worker->check();
  }

  Worker* worker;
  std::size_t work_since_check = 0;
  Draws* draws = nullptr;
  Tape tape;
  std::ptrdiff_t to_adjoint = 0;  // from the address of a value to that of its adjoint
  // Array operations reuse these, so that an evaluation allocates nothing.
  LuFactors lu;
  std::vector<double> numbers;
  std::vector<std::size_t> positions;
};

// A step that works on vectors, so that the cost of a virtual call does not matter.
class VectorNode {
 public:
  virtual ~VectorNode() = default;
  virtual void forward(Context& context) = 0;
  // Adds to the adjoints of the operands, using the values that forward() saved on the tape.
  virtual void backward(double* saved) = 0;
};

// A step ends with a tail call of the next step, and passes its result in a register. A jump
// returns its destination instead, and the last step returns null.
struct Step {
  using Run = const Step* (*)(const Step* step, Context& context, double previous);

  Run run = nullptr;
  double* result = nullptr;
  std::array<double*, kMaxOperands> operands{};
  const Step* destination = nullptr;
  VectorNode* node = nullptr;
  double extent = 0;    // the length of the vector that a subscript reads or writes
  unsigned active = 0;  // bit k: the gradient passes through operand k
};

inline const Step* continue_after(const Step* step, Context& context, double result) {
  return step[1].run(step + 1, context, result);
}

}  // namespace buffon
