// One coordinate by stepping out and shrinkage: Neal (2003), "Slice sampling", section 4.
#include "mcmc/kernels.h"
#include "mcmc/survey.h"

namespace buffon::mcmc {
namespace {

class Slice final : public Kernel {
 public:
  Slice(Walker& walker, const SliceOptions& options)
      : options_(options), block_(walker, {options.coordinate}), width_(options.width) {}

  void disperse() override { mcmc::disperse(block_); }

  void begin(std::size_t warmup) override {
    if (!options_.adapts || warmup == 0) return;
    approach_mass(block_);
    width_ = kWidthInMoves * conditional_scales(block_)[0];
  }

  void step() override {
    // More shrinking than this has left an interval that doubles cannot split.
    constexpr int kMaxShrinks = 2000;
    Stream& stream = block_.walker().stream;
    const double level = block_.enter() - stream.exponential();
    const double start = block_.position()[0];
    double left = start - width_ * stream.uniform();
    double right = left + width_;
    const auto steps = static_cast<double>(options_.max_steps);
    const auto leftward = static_cast<std::size_t>(steps * stream.uniform());
    step_out(left, -width_, leftward, level);
    step_out(right, width_, options_.max_steps - 1 - leftward, level);

    tally_.add(1);
    distance_ = 0;
    for (int shrinks = 0; shrinks < kMaxShrinks; ++shrinks) {
      const double position = left + (right - left) * stream.uniform();
      if (position == start) break;
      const Evaluation evaluation = evaluate(position);
      if (evaluation.height > level) {
        distance_ = std::fabs(position - start);
        block_.move_to(&position, evaluation.log_density);
        return;
      }
      (position < start ? left : right) = position;
    }
    block_.restore();
  }

  // The width follows a running mean of the distances moved, which forgets its early terms.
  void adapt(std::size_t iteration) override {
    if (!options_.adapts) return;
    const double weight = 4 / (static_cast<double>(iteration) + 10);
    width_ += weight * (kWidthInMoves * distance_ - width_);
  }

  void end_warmup() override { tally_ = {}; }
  void archive(Archive& archive) override { archive(block_, width_, tally_); }
  void report(Report& report) const override { report.push_back({tally_, width_}); }

 private:
  static constexpr double kWidthInMoves = 3;

  Evaluation evaluate(double position) {
    block_.walker().resources.check();
    return block_.evaluate(&position);
  }

  void step_out(double& end, double stride, std::size_t steps, double level) {
    for (; steps > 0 && evaluate(end).height > level; --steps) end += stride;
  }

  const SliceOptions& options_;
  Block block_;
  double width_;
  double distance_ = 0;
  Tally tally_;
};

}  // namespace

KernelMaker slice(const SliceOptions& options) { return maker_of<Slice>(options); }

}  // namespace buffon::mcmc
