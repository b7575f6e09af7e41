#include "engine/native-function.h"

#include <optional>

#include "engine/batch-interpreter.h"
#include "engine/interpreter.h"
#include "parallel/failure.h"

namespace buffon {
namespace {

// Each interpreter is built when it is first needed.
class NativeTarget final : public Target {
 public:
  NativeTarget(const NativeFunction& function, Worker& worker, Draws* draws)
      : function_(function),
        worker_(worker),
        draws_(draws),
        outputs_(function.outputs()),
        can_batch_(BatchInterpreter::can_run(function.plan().batch_program())) {}

  void evaluate(const double* point, double* results) override {
    std::copy_n(run(point), outputs_, results);
  }

  double value(const double* point) override { return *run(point); }

  double gradient(const double* point, double* gradient) override {
    try {
      return interpreter(for_gradients_, RunMode::kGradient).differentiate(point, gradient);
    } catch (const Trap&) {
      report_trap(point);
    }
  }

  void batch(const double* points, std::size_t count, double* results) override {
    // SIMD lanes do not pay for very few points.
    constexpr std::size_t kMinForLanes = 4;
    if (can_batch_ && count >= kMinForLanes) {
      if (!for_batches_) for_batches_.emplace(function_.plan().batch_program(), worker_);
      try {
        for (std::size_t start = 0; start < count; start += for_batches_->width()) {
          for_batches_->run(points + start, results + start, count,
                            std::min(for_batches_->width(), count - start));
        }
        return;
      } catch (const Trap&) {
        // Fall back to single points, to find the first one that traps.
      }
    }
    batch_by_points(*this, function_, points, count, results);
  }

  void draw_from(Stream& stream) override { draws_ = &stream_draws_.emplace(stream); }

  void expect_partial_moves() override { value_mode_ = RunMode::kMemoised; }

 private:
  Interpreter& interpreter(std::optional<Interpreter>& kept, RunMode mode) {
    if (!kept) kept.emplace(function_.plan(), worker_, mode);
    kept->draw_from(draws_);
    return *kept;
  }

  const double* run(const double* point) {
    try {
      return interpreter(for_values_, value_mode_).run(point);
    } catch (const Trap&) {
      report_trap(point);
    }
  }

  [[noreturn]] void report_trap(const double* point) const {
    throw Failure("trap", "The translated function reached a case that must be evaluated in R.",
                  std::vector<double>(point, point + function_.inputs()),
                  {{"function_id", function_.id()}});
  }

  const NativeFunction& function_;
  Worker& worker_;
  Draws* draws_;
  std::size_t outputs_;
  bool can_batch_;
  RunMode value_mode_ = RunMode::kValue;
  std::optional<StreamDraws> stream_draws_;
  std::optional<Interpreter> for_values_;
  std::optional<Interpreter> for_gradients_;
  std::optional<BatchInterpreter> for_batches_;
};

}  // namespace

std::unique_ptr<Target> NativeFunction::target(Worker& worker, Draws* draws) const {
  return std::make_unique<NativeTarget>(*this, worker, draws);
}

}  // namespace buffon
