#include "engine/native-function.h"

#include <optional>

#include "engine/lanes.h"
#include "engine/machine.h"
#include "parallel/failure.h"

namespace buffon {
namespace {

// Each way of running is set up when it is first needed.
class NativeTarget final : public Target {
 public:
  NativeTarget(const NativeFunction& function, Worker& worker, Draws* draws)
      : function_(function),
        worker_(worker),
        draws_(draws),
        outputs_(function.outputs()),
        suits_lanes_(Lanes::suits(function.plan().lane_program())) {}

  void evaluate(const double* point, double* results) override {
    std::copy_n(run(point), outputs_, results);
  }

  double value(const double* point) override { return *run(point); }

  double gradient(const double* point, double* gradient) override {
    try {
      return machine(for_gradients_, Mode::kGradient).differentiate(point, gradient);
    } catch (const Trap&) {
      report_trap(point);
    }
  }

  void batch(const double* points, std::size_t count, double* results) override {
    // A few points do not repay the lanes' work on whole vectors.
    constexpr std::size_t kMinForLanes = 4;
    if (suits_lanes_ && count >= kMinForLanes) {
      if (!lanes_) lanes_.emplace(function_.plan().lane_program(), worker_);
      try {
        for (std::size_t start = 0; start < count; start += lanes_->width()) {
          lanes_->run(points + start, results + start, count,
                      std::min(lanes_->width(), count - start));
        }
        return;
      } catch (const Trap&) {
        // One point at a time finds the first that traps.
      }
    }
    batch_by_points(*this, function_, points, count, results);
  }

  void draw_from(Stream& stream) override { draws_ = &stream_draws_.emplace(stream); }

  void expect_partial_moves() override { value_mode_ = Mode::kRemembering; }

 private:
  Machine& machine(std::optional<Machine>& kept, Mode mode) {
    if (!kept) kept.emplace(function_.plan(), worker_, mode);
    kept->draw_from(draws_);
    return *kept;
  }

  const double* run(const double* point) {
    try {
      return machine(for_values_, value_mode_).run(point);
    } catch (const Trap&) {
      report_trap(point);
    }
  }

  [[noreturn]] void report_trap(const double* point) const {
    throw Failure("trap", "The translated function met a case that only R can decide.",
                  std::vector<double>(point, point + function_.inputs()),
                  {{"function_id", function_.id()}});
  }

  const NativeFunction& function_;
  Worker& worker_;
  Draws* draws_;
  std::size_t outputs_;
  bool suits_lanes_;
  Mode value_mode_ = Mode::kValue;
  std::optional<StreamDraws> stream_draws_;
  std::optional<Machine> for_values_;
  std::optional<Machine> for_gradients_;
  std::optional<Lanes> lanes_;
};

}  // namespace

std::unique_ptr<Target> NativeFunction::target(Worker& worker, Draws* draws) const {
  return std::make_unique<NativeTarget>(*this, worker, draws);
}

}  // namespace buffon
