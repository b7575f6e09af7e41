#pragma once

#include <memory>
#include <string>

#include "program/plan.h"
#include "program/target.h"

namespace buffon {

// A translated function. Where its program traps, a target throws a Failure of kind "trap" whose
// message is the function's label.
class NativeFunction final : public UserFunction {
 public:
  NativeFunction(std::shared_ptr<const Plan> plan, std::string label)
      : plan_(std::move(plan)), label_(std::move(label)) {}

  std::size_t inputs() const override { return plan_->program().size(kPointSlot); }
  std::size_t outputs() const override { return plan_->program().size(plan_->program().output); }
  bool is_native() const override { return true; }
  std::unique_ptr<Target> target(Worker& worker) const override { return target(worker, nullptr); }

  // One that draws from `draws` until it is given a stream.
  std::unique_ptr<Target> target(Worker& worker, Draws* draws) const;

  const Plan& plan() const { return *plan_; }
  const std::string& label() const { return label_; }

 private:
  std::shared_ptr<const Plan> plan_;
  std::string label_;
};

}  // namespace buffon
