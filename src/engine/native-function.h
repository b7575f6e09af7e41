#pragma once

#include <memory>

#include "engine/execution-plan.h"
#include "function/user-function.h"

namespace buffon {

// A translated function. A trap makes its targets throw a Failure of kind "trap" with its `id`.
class NativeFunction final : public UserFunction {
 public:
  NativeFunction(std::shared_ptr<const ExecutionPlan> plan, double id)
      : plan_(std::move(plan)), id_(id) {}

  std::size_t inputs() const override { return plan_->program().size(kPointSlot); }
  std::size_t outputs() const override { return plan_->program().size(plan_->program().output); }
  bool is_native() const override { return true; }
  std::unique_ptr<Target> target(Worker& worker) const override { return target(worker, nullptr); }

  // The target takes its random numbers from `draws` until it is given a stream.
  std::unique_ptr<Target> target(Worker& worker, Draws* draws) const;

  const ExecutionPlan& plan() const { return *plan_; }
  double id() const { return id_; }

 private:
  std::shared_ptr<const ExecutionPlan> plan_;
  double id_;
};

}  // namespace buffon
