#pragma once

#include <memory>
#include <string>

#include "engine/plan.h"
#include "function/user-function.h"

namespace buffon {

// A translated function. Where its program traps, a target throws a Failure of kind "trap" that
// carries the function's `id`.
class NativeFunction final : public UserFunction {
 public:
  NativeFunction(std::shared_ptr<const Plan> plan, double id) : plan_(std::move(plan)), id_(id) {}

  std::size_t inputs() const override { return plan_->program().size(kPointSlot); }
  std::size_t outputs() const override { return plan_->program().size(plan_->program().output); }
  bool is_native() const override { return true; }
  std::unique_ptr<Target> target(Worker& worker) const override { return target(worker, nullptr); }

  // One that draws from `draws` until it is given a stream.
  std::unique_ptr<Target> target(Worker& worker, Draws* draws) const;

  const Plan& plan() const { return *plan_; }
  double id() const { return id_; }

 private:
  std::shared_ptr<const Plan> plan_;
  double id_;
};

}  // namespace buffon
