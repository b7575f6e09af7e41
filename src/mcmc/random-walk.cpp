
#include "mcmc/adaptation.h"
#include "mcmc/initialisation.h"
#include "mcmc/kernel.h"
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
  RandomWalk(ChainState& state, const Settings& settings)
      : initial_metric_(settings.text("initial_metric")),
        adapts_(settings.flag("adapt")),
        is_uniform_(settings.text("steps") == "uniform"),
        is_student_(settings.text("steps") == "t"),
        stream_(state.stream),
        block_(state, settings.indices("block"),
               settings.flag("multiplicative") ? param::Scale::kLogMagnitude
                                               : param::Scale::kFromSupport),
        metric_(block_.dimension(), settings.numbers("factor"), settings.flag("dense")),
        length_(settings.number("length")),
        half_chi_square_(settings.number("df") / 2),
        whitened_(block_.dimension()),
        proposal_(block_.dimension()),
        tuner_(best_acceptance(block_.dimension()), kScaleDamping),
        positions_(adapts_ ? block_.dimension() : 0, settings.flag("dense")) {}

  void disperse() override { mcmc::disperse(block_); }

  void begin(std::size_t warmup) override {
    if (initial_metric_ == "hessian") {
      use_hessian();
    } else if (initial_metric_ == "estimated" && warmup > 0) {
      estimate_metric();
    } else {
      length_ /= std::sqrt(block_.state().power);  // a tempered target is that much wider
    }
    windows_.plan(warmup);
    tuner_.restart(length_);
  }

  // The next step's random numbers are drawn before the acceptance test. The processor often
  // mispredicts that branch, and then has them ready when it restarts.
  [[gnu::flatten]] void step() override {
    const double log_density = block_.synchronise();
    if (stretch_ == 0) draw_step();
    metric_.displace(block_.position().data(), length_ * stretch_, whitened_.data(),
                     proposal_.data());
    const double min_log_ratio = -stream_.exponential();
    draw_step();
    const Evaluation proposed = block_.evaluate(proposal_.data());
    log_ratio_ = proposed.log_density - log_density;
    ++counts_.attempts;
    if (log_ratio_ > min_log_ratio) {
      block_.accept(proposal_.data(), proposed.log_target);
      ++counts_.accepted;
    } else {
      block_.restore();
    }
  }

  void adapt(std::size_t iteration) override {
    if (!adapts_) return;
    length_ = tuner_.update(acceptance_probability(log_ratio_));
    if (windows_.are_over()) return;
    Vector& whitened_position = proposal_ = block_.position();
    metric_.whiten_displacement(whitened_position.data());
    positions_.add(whitened_position);
    if (windows_.closes_at(iteration)) {
      update_metric();
      windows_.open_next(iteration);
    }
  }

  void end_warmup() override {
    if (adapts_) length_ = tuner_.best_length();
    counts_ = {};
  }

  void archive(Archive& archive) override {
    archive(block_, metric_, length_, counts_, tuner_, windows_, positions_, whitened_, stretch_);
  }

  void report(Report& report) const override {
    report.push_back({counts_, length_, metric_.factor()});
  }

 private:
  void draw_step() {
    if (is_uniform_) {
      for (double& z : whitened_) z = 2 * stream_.uniform() - 1;
    } else {
      for (double& z : whitened_) z = stream_.normal();
    }
    stretch_ = is_student_ ? std::sqrt(half_chi_square_.shape() / half_chi_square_(stream_)) : 1;
  }

  void use_hessian() {
    block_.synchronise();
    const Vector start = block_.position();
    const double log_target = block_.state().log_target();
    approach_typical_set(block_);
    const std::optional<Mode> mode = find_mode(block_);
    block_.move_to(start.data(), log_target);
    if (!mode) {
      throw Failure("no_mode", "No mode with a negative definite Hessian was found from the start.",
                    block_.state().x);
    }
    metric_ = mode->metric;
  }

  // A random walk learns a covariance slowly, so it starts from the Hessian where there is one.
  void estimate_metric() {
    approach_typical_set(block_);
    if (metric_.is_dense() && has_cheap_hessian(block_)) {
      if (const std::optional<Mode> mode = find_mode(block_)) {
        metric_ = mode->metric;
        const double typical_drop = 10 + 2 * static_cast<double>(block_.dimension());
        if (mode->evaluation.log_density - block_.synchronise() > typical_drop) {
          block_.move_to(mode->position.data(), mode->evaluation.log_target);
        }
        return;
      }
    }
    metric_ = Metric(block_.dimension(), conditional_scales(block_), metric_.is_dense());
  }

  // A walk needs about 3 d steps for each independent draw, and a covariance needs about d such
  // draws. The metric in use gets that much weight against the window.
  void update_metric() {
    const auto size = static_cast<double>(block_.dimension());
    const double weight = 3 * size * (metric_.is_dense() ? size + 3 : 4);
    const double implied_sd = tuner_.best_length() / best_length(block_.dimension());
    const Vector covariance = shrunk_covariance(positions_, implied_sd * implied_sd, weight);
    length_ = tuner_.best_length();
    if (metric_.adopt(covariance)) {
      // The narrow directions limit the step, so keep its size along them. Otherwise a chain that
      // has crossed between modes would get steps that are far too long.
      Vector precision = covariance;
      invert_symmetric(precision, block_.dimension());
      const std::size_t stride = diagonal_stride(precision, block_.dimension());
      double trace = 0;
      for (std::size_t j = 0; j < precision.size(); j += stride) trace += precision[j];
      length_ *= std::sqrt(trace / size);
    }
    positions_.clear();
    tuner_.restart(length_);
  }

  const std::string& initial_metric_;  // "given", "estimated" or "hessian"
  bool adapts_;
  bool is_uniform_;
  bool is_student_;
  Stream& stream_;
  ParameterBlock block_;
  Metric metric_;
  double length_;
  GammaSampler half_chi_square_;
  Vector whitened_;
  double stretch_ = 0;  // multiplies `whitened_`; 0 until the first step is drawn
  Vector proposal_;
  double log_ratio_ = 0;
  AcceptanceCounts counts_;
  DualAveraging tuner_;
  AdaptationWindows windows_;
  RunningCovariance positions_;
};

const Registration<RandomWalk> kRandomWalk("rw");

}  // namespace
}  // namespace buffon::mcmc
