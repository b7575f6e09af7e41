#include <algorithm>

#include "mcmc/adaptation.h"
#include "mcmc/kernels.h"
#include "mcmc/survey.h"
#include "random/variates.h"

namespace buffon::mcmc {
namespace {

// Gelman, Roberts and Gilks (1996), "Efficient Metropolis jumping rules", give the best length for
// a normal target, and rates of acceptance that fall from 0.44 in one dimension to 0.234.
double best_length(std::size_t size) { return 2.38 / std::sqrt(static_cast<double>(size)); }
double best_acceptance(std::size_t size) { return 0.234 + 0.206 / static_cast<double>(size); }

constexpr double kScaleDamping = 0.3;

class RandomWalk final : public Kernel {
 public:
  RandomWalk(Walker& walker, const RandomWalkOptions& options)
      : options_(options),
        stream_(walker.stream),
        block_(walker, options.steps.block, options.multiplicative),
        shape_(block_.size(), options.steps.factor, options.steps.dense),
        length_(options.steps.length),
        half_chi_square_(options.degrees_of_freedom / 2),
        white_(block_.size()),
        proposal_(block_.size()),
        tuner_(best_acceptance(block_.size()), kScaleDamping),
        positions_(options.steps.adapts ? block_.size() : 0, options.steps.dense) {}

  void disperse() override { mcmc::disperse(block_); }

  void begin(std::size_t warmup) override {
    if (options_.steps.first_shape == FirstShape::kHessian) {
      take_hessian();
    } else if (options_.steps.first_shape == FirstShape::kSurveyed && warmup > 0) {
      survey();
    } else {
      length_ /= std::sqrt(block_.walker().power);  // a tempered target is that much wider
    }
    windows_.plan(warmup);
    tuner_.restart(length_);
  }

  // The next step's numbers are drawn early, so that they are ready when a wrong guess about the
  // acceptance makes the processor start afresh.
  [[gnu::flatten]] void step() override {
    const double height = block_.enter();
    if (stretch_ == 0) draw_step();
    shape_.displace(block_.position().data(), length_ * stretch_, white_.data(), proposal_.data());
    const double least_log_ratio = -stream_.exponential();
    draw_step();
    const Evaluation proposed = block_.evaluate(proposal_.data());
    log_ratio_ = proposed.height - height;
    ++tally_.attempts;
    if (log_ratio_ > least_log_ratio) {
      block_.move_to(proposal_.data(), proposed.log_density);
      ++tally_.accepted;
    } else {
      block_.restore();
    }
  }

  void adapt(std::size_t iteration) override {
    if (!options_.steps.adapts) return;
    length_ = tuner_.update(acceptance_probability(log_ratio_));
    if (windows_.are_over()) return;
    Vector& white_position = proposal_ = block_.position();
    shape_.whiten_displacement(white_position.data());
    positions_.add(white_position);
    if (windows_.closes_at(iteration)) {
      reshape();
      windows_.open_next(iteration);
    }
  }

  void end_warmup() override {
    if (options_.steps.adapts) length_ = tuner_.best_length();
    tally_ = {};
  }

  void archive(Archive& archive) override {
    archive(block_, shape_, length_, tally_, tuner_, windows_, positions_, white_, stretch_);
  }

  void report(Report& report) const override {
    report.push_back({tally_, length_, shape_.factor()});
  }

 private:
  void draw_step() {
    if (options_.law == StepLaw::kUniform) {
      for (double& z : white_) z = 2 * stream_.uniform() - 1;
    } else {
      for (double& z : white_) z = stream_.normal();
    }
    const bool is_heavy = options_.law != StepLaw::kUniform && options_.law != StepLaw::kNormal;
    stretch_ = is_heavy ? std::sqrt(half_chi_square_.shape() / half_chi_square_(stream_)) : 1;
  }

  void take_hessian() {
    block_.enter();
    const Vector start = block_.position();
    const double log_density = block_.walker().log_density();
    approach_mass(block_);
    const std::optional<Mode> mode = find_mode(block_);
    block_.move_to(start.data(), log_density);
    if (!mode) {
      throw Failure("no_mode", "No mode with a negative definite Hessian was found from the start",
                    block_.walker().x);
    }
    shape_ = mode->shape;
  }

  // A random walk learns a covariance slowly, so it starts from the Hessian where there is one.
  void survey() {
    approach_mass(block_);
    const bool wants_mode = shape_.is_dense() && has_cheap_hessian(block_);
    if (const std::optional<Mode> mode = wants_mode ? find_mode(block_) : std::nullopt) {
      shape_ = mode->shape;
      const double usual_depth = 10 + 2 * static_cast<double>(block_.size());
      if (mode->evaluation.height - block_.enter() > usual_depth) {
        block_.move_to(mode->position.data(), mode->evaluation.log_density);
      }
    } else {
      shape_ = Shape(block_.size(), conditional_scales(block_), shape_.is_dense());
    }
  }

  // A walk needs about 3 d steps for each independent draw, and a covariance about d such draws.
  void reshape() {
    const auto size = static_cast<double>(block_.size());
    const double weight = 3 * size * (shape_.is_dense() ? size + 3 : 4);
    const double implied_sd = tuner_.best_length() / best_length(block_.size());
    const Vector covariance = shrunk_covariance(positions_, implied_sd * implied_sd, weight);
    length_ = tuner_.best_length();
    if (shape_.adopt(covariance)) {
      // A step is limited by the narrow directions, so their share of it stays the same. A chain
      // that has crossed between modes would otherwise get steps that are far too long.
      Vector precision = covariance;
      invert(precision, block_.size());
      const std::size_t stride = diagonal_stride(precision, block_.size());
      double trace = 0;
      for (std::size_t j = 0; j < precision.size(); j += stride) trace += precision[j];
      length_ *= std::sqrt(trace / size);
    }
    positions_.clear();
    tuner_.restart(length_);
  }

  const RandomWalkOptions& options_;
  Stream& stream_;
  Block block_;
  Shape shape_;
  double length_;
  GammaSampler half_chi_square_;
  Vector white_;
  double stretch_ = 0;  // of `white_`, or 0 before it is drawn
  Vector proposal_;
  double log_ratio_ = 0;
  Tally tally_;
  StepTuner tuner_;
  Windows windows_;
  Moments positions_;
};

}  // namespace

KernelMaker random_walk(const RandomWalkOptions& options) { return maker_of<RandomWalk>(options); }

}  // namespace buffon::mcmc
