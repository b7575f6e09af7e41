// The form in which one thread runs a program: steps that hold their operands' addresses.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "linalg/multiply-solve.h"
#include "parallel/runner.h"
#include "program/draws.h"
#include "program/tape.h"
#include "simd/kernels.h"

namespace buffon {

struct Context {
  explicit Context(Worker& worker) : worker(&worker) {}

  // Lets a long evaluation be interrupted. A loop's turn costs 1, and a vector its length.
  void spend(std::size_t work) {
    constexpr std::size_t kWorkBetweenChecks = 4096;
    spent += work;
    if (spent < kWorkBetweenChecks) return;
    spent = 0;
    worker->check();
  }

  Worker* worker;
  std::size_t spent = 0;
  Draws* draws = nullptr;
  Tape tape;
  std::ptrdiff_t to_adjoint = 0;  // from the address of a value to that of its adjoint
  // Array operations reuse these, so that an evaluation allocates nothing.
  LuFactors lu;
  std::vector<double> numbers;
  std::vector<std::size_t> positions;
};

// Work on vectors, which is worth a virtual call.
class Unit {
 public:
  virtual ~Unit() = default;
  virtual void run(Context& context) = 0;
  // Passes the adjoints of its results to its operands, from what run() put on the tape.
  virtual void pull(double* saved) = 0;
};

// A step ends by calling the next, with its result in a register for that one to use. A jump
// returns its destination instead, and the last step returns null.
struct Step {
  using Run = const Step* (*)(const Step* step, Context& context, double previous);

  Run run = nullptr;
  double* result = nullptr;
  std::array<double*, kMaxOperands> operands{};
  const Step* destination = nullptr;
  Unit* unit = nullptr;
  double extent = 0;    // of the vector that a subscript reads or writes
  unsigned active = 0;  // bit k: the gradient passes through operand k
};

inline const Step* continue_after(const Step* step, Context& context, double result) {
  return step[1].run(step + 1, context, result);
}

}  // namespace buffon
