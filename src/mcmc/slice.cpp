// Slice sampling along each axis in turn, by stepping out and shrinkage: Neal (2003), section 4.
#include "mcmc/initialisation.h"
#include "mcmc/kernel.h"

namespace buffon::mcmc {
namespace {

class Slice final : public Kernel {
 public:
  Slice(ChainState& state, const Settings& settings)
      : adapts_(settings.flag("adapt")),
        max_steps_(settings.count("max_steps")),
        block_(state, settings.indices("block")),
        trial_(block_.dimension()),
        width_(settings.number("width")) {}

  void disperse() override { mcmc::disperse(block_); }

  void begin(std::size_t warmup) override {
    if (!adapts_ || warmup == 0) return;
    approach_typical_set(block_);
    width_ = kWidthInMoves * conditional_scales(block_)[0];
  }

  void step() override {
    for (axis_ = 0; axis_ < trial_.size(); ++axis_) step_along_axis();
  }

  // The width follows a running mean of the distances moved, in which early ones count less.
  void adapt(std::size_t iteration) override {
    if (!adapts_) return;
    const double weight = 4 / (static_cast<double>(iteration) + 10);
    width_ += weight * (kWidthInMoves * distance_ - width_);
  }

  void end_warmup() override { counts_ = {}; }
  void archive(Archive& archive) override { archive(block_, width_, counts_); }
  void report(Report& report) const override { report.push_back({counts_, width_}); }

 private:
  static constexpr double kWidthInMoves = 3;

  void step_along_axis() {
    // After this many shrinks, the interval is too short to split in double precision.
    constexpr int kMaxShrinks = 2000;
    Stream& stream = block_.state().stream;
    const double level = block_.synchronise() - stream.exponential();
    for (std::size_t j = 0; j < trial_.size(); ++j) trial_[j] = block_.position()[j];
    const double start = trial_[axis_];
    double left = start - width_ * stream.uniform();
    double right = left + width_;
    const auto steps = static_cast<double>(max_steps_);
    const auto leftward = static_cast<std::size_t>(steps * stream.uniform());
    step_out(left, -width_, leftward, level);
    step_out(right, width_, max_steps_ - 1 - leftward, level);

    counts_.add(1);
    distance_ = 0;
    for (int shrinks = 0; shrinks < kMaxShrinks; ++shrinks) {
      const double position = left + (right - left) * stream.uniform();
      if (position == start) break;
      const Evaluation evaluation = evaluate(position);
      if (evaluation.log_density > level) {
        distance_ = std::fabs(position - start);
        block_.accept(trial_.data(), evaluation.log_target);
        return;
      }
      (position < start ? left : right) = position;
    }
    block_.restore();
  }

  Evaluation evaluate(double position) {
    block_.state().resources.check();
    trial_[axis_] = position;
    return block_.evaluate(trial_.data());
  }

  void step_out(double& end, double stride, std::size_t steps, double level) {
    for (; steps > 0 && evaluate(end).log_density > level; --steps) end += stride;
  }

  bool adapts_;
  std::size_t max_steps_;
  ParameterBlock block_;
  Vector trial_;
  std::size_t axis_ = 0;
  double width_;
  double distance_ = 0;
  AcceptanceCounts counts_;
};

const Registration<Slice> kSlice("slice");

}  // namespace
}  // namespace buffon::mcmc
