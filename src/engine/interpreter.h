#pragma once

#include <memory>
#include <vector>

#include "engine/nodes.h"

namespace buffon {

// Runs a program on one point at a time, and may throw Trap. Only the first run allocates memory.
class Interpreter {
 public:
  Interpreter(const ExecutionPlan& plan, Worker& worker, RunMode mode);

  // Returns the program's results, which are valid until the next call.
  const double* run(const double* point) {
    for (std::size_t j = 0; j < inputs_; ++j) point_[j] = point[j];
    for (const Step* step = steps_.data(); step != nullptr;) step = step->run(step, context_, 0);
    return output_;
  }

  // Returns the first result and writes its gradient. The mode must be kGradient.
  double differentiate(const double* point, double* gradient);

  void draw_from(Draws* draws) { context_.draws = draws; }
  void run_on(Worker& worker) { context_.worker = &worker; }

 private:
  Step decode(const Stage& stage, Slot previous_result);
  Step scalar_step(const Instruction& instruction) const;

  const ExecutionPlan& plan_;
  RunMode mode_;
  Memory memory_;
  Context context_;
  Memoiser memoiser_;
  std::size_t inputs_;
  double* point_;
  const double* output_;
  std::vector<std::unique_ptr<VectorNode>> nodes_;
  std::vector<Step> steps_;
};

}  // namespace buffon
