// Kernels that draw with the user's own functions or distributions. They work on the parameters
// themselves, with no transform.
#include <algorithm>

#include "mcmc/kernel.h"

namespace buffon::mcmc {
namespace {

class Proposer : public Kernel {
 public:
  Proposer(ChainState& state, const Settings& settings)
      : state_(state),
        block_(settings.indices("block")),
        values_(block_.size()),
        label_(settings.text("label")) {}

  void end_warmup() override { counts_ = {}; }
  void archive(Archive& archive) override { archive(counts_); }
  void report(Report& report) const override { report.push_back({counts_}); }

 protected:
  // Writes `values_` into the chain state, and returns whether they are within the bounds.
  bool write_values() {
    for (const double value : values_) {
      if (std::isnan(value)) fail("drew NaN or NA.", state_.x);
    }
    bool is_within_bounds = true;
    for (std::size_t j = 0; j < values_.size(); ++j) {
      state_.x[block_[j]] = values_[j];
      is_within_bounds = is_within_bounds && state_.is_within_bounds(block_[j]);
    }
    return is_within_bounds;
  }

  [[noreturn]] void fail(const char* problem, const Vector& point) const {
    throw Failure("bad_draw", "`" + label_ + "` " + problem, point);
  }

  ChainState& state_;
  Indices block_;
  Vector values_;
  AcceptanceCounts counts_;

 private:
  const std::string& label_;
};

class Gibbs final : public Proposer {
 public:
  Gibbs(ChainState& state, const Settings& settings)
      : Proposer(state, settings),
        conditional_(*state.resources.target(settings.function("draw"))) {}

  void step() override {
    conditional_.evaluate(state_.x.data(), values_.data());
    if (!write_values()) fail("drew a value that is infinite or out of bounds.", state_.x);
    state_.invalidate_log_target();
    counts_.add(1);
  }

 private:
  Target& conditional_;
};

class MetropolisHastings : public Proposer {
 public:
  using Proposer::Proposer;

  void step() final {
    const double current = state_.log_target();
    previous_ = state_.x;
    draw();
    const double proposed = write_values() ? state_.evaluate() : -kInfinity;
    const bool is_accepted =
        proposed > -kInfinity &&
        accepts(state_.power * (proposed - current) + hastings_term(), state_.stream);
    if (is_accepted) {
      state_.set_log_target(proposed);
    } else {
      state_.x.swap(previous_);
    }
    counts_.add(is_accepted ? 1 : 0);
  }

 private:
  // Fills `values_`.
  virtual void draw() = 0;

  // The log density of the proposal. Both arguments hold all the parameters.
  virtual double log_density(const Vector& to, const Vector& from) = 0;

  double hastings_term() {
    const double forward = log_density(state_.x, previous_);
    const double backward = log_density(previous_, state_.x);
    if (!(forward > -kInfinity)) fail("has no positive density at its own draw.", state_.x);
    if (std::isnan(backward)) fail("has a density of NaN for the reverse move.", previous_);
    return backward - forward;
  }

  Vector previous_;
};

class FromFunctions final : public MetropolisHastings {
 public:
  FromFunctions(ChainState& state, const Settings& settings)
      : MetropolisHastings(state, settings),
        draw_(*state.resources.target(settings.function("draw"))),
        log_density_(state.resources.target(settings.function("log_density"))),
        pair_(2 * state.x.size()) {}

 private:
  void draw() override { draw_.evaluate(state_.x.data(), values_.data()); }

  double log_density(const Vector& to, const Vector& from) override {
    if (log_density_ == nullptr) return 0;
    std::copy(from.begin(), from.end(), std::copy(to.begin(), to.end(), pair_.begin()));
    return log_density_->value(pair_.data());
  }

  Target& draw_;
  Target* log_density_;
  Vector pair_;
};

class FromDistribution final : public MetropolisHastings {
 public:
  FromDistribution(ChainState& state, const Settings& settings)
      : MetropolisHastings(state, settings),
        distribution_(draw::build_distribution(*settings["spec"].spec, state.resources.worker())) {}

 private:
  // The source is seeded from the chain's stream at each draw, so it has no state to save.
  void draw() override {
    draw::Source source({state_.stream.bits(), state_.stream.bits()}, 0);
    distribution_->draw(source, 1, values_.data());
  }

  double log_density(const Vector& to, const Vector& /*from*/) override {
    for (std::size_t j = 0; j < values_.size(); ++j) values_[j] = to[block_[j]];
    double result = 0;
    distribution_->log_density(values_.data(), 1, &result);
    return result;
  }

  std::unique_ptr<draw::Distribution> distribution_;
};

const Registration<Gibbs> kGibbs("gibbs");
const Registration<FromFunctions> kFromFunctions("mh");
const Registration<FromDistribution> kFromDistribution("independence");

}  // namespace
}  // namespace buffon::mcmc
