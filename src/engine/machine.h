#pragma once

#include <memory>
#include <vector>

#include "engine/memo.h"
#include "engine/memory.h"

namespace buffon {

// Runs a program on one point at a time, for one thread. After its first evaluation it allocates
// nothing. Its methods throw Trap.
class Machine {
 public:
  Machine(const Plan& plan, Worker& worker, Mode mode);

  // The program's results, valid until the next call.
  const double* run(const double* point) {
    for (std::size_t j = 0; j < inputs_; ++j) point_[j] = point[j];
    for (const Step* step = steps_.data(); step != nullptr;) step = step->run(step, context_, 0);
    return output_;
  }

  // Needs Mode::kGradient. Returns the first result, and writes its gradient.
  double differentiate(const double* point, double* gradient);

  void draw_from(Draws* draws) { context_.draws = draws; }
  void run_on(Worker& worker) { context_.worker = &worker; }

 private:
  Step decode(const Stage& stage, Slot previous_result);
  Step scalar_step(const Instruction& instruction) const;

  const Plan& plan_;
  Mode mode_;
  Memory memory_;
  Context context_;
  Memos memos_;
  std::size_t inputs_;
  double* point_;
  const double* output_;
  std::vector<std::unique_ptr<Unit>> units_;
  std::vector<Step> steps_;
};

}  // namespace buffon
