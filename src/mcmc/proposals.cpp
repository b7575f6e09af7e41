// Kernels that draw with the user's own functions or distributions, on the scale of the parameters
// themselves.
#include <algorithm>

#include "mcmc/kernels.h"

namespace buffon::mcmc {
namespace {

class Proposer : public Kernel {
 public:
  Proposer(Walker& walker, const Indices& block, const std::string& label)
      : walker_(walker), block_(block), values_(block.size()), label_(label) {}

  void end_warmup() override { tally_ = {}; }
  void archive(Archive& archive) override { archive(tally_); }
  void report(Report& report) const override { report.push_back({tally_}); }

 protected:
  // Writes `values_` into the walker, and returns whether they are within the bounds.
  bool place() {
    for (const double value : values_) {
      if (std::isnan(value)) fail("drew NaN or NA at", walker_.x);
    }
    bool is_within_bounds = true;
    for (std::size_t j = 0; j < values_.size(); ++j) {
      walker_.x[block_[j]] = values_[j];
      is_within_bounds = is_within_bounds && walker_.is_within_bounds(block_[j]);
    }
    return is_within_bounds;
  }

  [[noreturn]] void fail(const char* problem, const Vector& point) const {
    throw Failure("bad_draw", "`" + label_ + "` " + problem, point);
  }

  Walker& walker_;
  const Indices& block_;
  Vector values_;
  Tally tally_;

 private:
  const std::string& label_;
};

class Gibbs final : public Proposer {
 public:
  Gibbs(Walker& walker, const ProposalOptions& options)
      : Proposer(walker, options.block, options.label),
        conditional_(*walker.resources.target(options.draw)) {}

  void step() override {
    conditional_.evaluate(walker_.x.data(), values_.data());
    if (!place()) fail("drew a value that is infinite or out of bounds:", walker_.x);
    walker_.settle_unseen();
    tally_.add(1);
  }

 private:
  Target& conditional_;
};

class MetropolisHastings : public Proposer {
 public:
  using Proposer::Proposer;

  void step() final {
    const double current = walker_.log_density();
    previous_ = walker_.x;
    draw();
    const double proposed = place() ? walker_.evaluate() : -kInfinity;
    const bool is_accepted =
        proposed > -kInfinity &&
        accepts(walker_.power * (proposed - current) + hastings_term(), walker_.stream);
    if (is_accepted) {
      walker_.settle(proposed);
    } else {
      walker_.x.swap(previous_);
    }
    tally_.add(is_accepted ? 1 : 0);
  }

 private:
  // Fills `values_`.
  virtual void draw() = 0;

  // Of the proposal, between whole points.
  virtual double log_density(const Vector& to, const Vector& from) = 0;

  double hastings_term() {
    const double forward = log_density(walker_.x, previous_);
    const double backward = log_density(previous_, walker_.x);
    if (!(forward > -kInfinity)) fail("has no positive density at its own draw", walker_.x);
    if (std::isnan(backward)) fail("has a density of NaN for a move to", previous_);
    return backward - forward;
  }

  Vector previous_;
};

class FromFunctions final : public MetropolisHastings {
 public:
  FromFunctions(Walker& walker, const ProposalOptions& options)
      : MetropolisHastings(walker, options.block, options.label),
        draw_(*walker.resources.target(options.draw)),
        log_density_(walker.resources.target(options.log_density)),
        pair_(2 * walker.x.size()) {}

 private:
  void draw() override { draw_.evaluate(walker_.x.data(), values_.data()); }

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
  FromDistribution(Walker& walker, const Indices& block, const draw::Spec& law,
                   const std::string& label)
      : MetropolisHastings(walker, block, label),
        law_(draw::build_distribution(law, walker.resources.worker())) {}

 private:
  // A source keyed by the chain's stream leaves no state of its own to save.
  void draw() override {
    draw::Source source({walker_.stream.bits(), walker_.stream.bits()}, 0);
    law_->draw(source, 1, values_.data());
  }

  double log_density(const Vector& to, const Vector& /*from*/) override {
    for (std::size_t j = 0; j < values_.size(); ++j) values_[j] = to[block_[j]];
    double result = 0;
    law_->log_density(values_.data(), 1, &result);
    return result;
  }

  std::unique_ptr<draw::Distribution> law_;
};

}  // namespace

KernelMaker gibbs(const ProposalOptions& options) { return maker_of<Gibbs>(options); }

KernelMaker metropolis_hastings(const ProposalOptions& options) {
  return maker_of<FromFunctions>(options);
}

KernelMaker independence(const Indices& block, const draw::Spec& law, const std::string& label) {
  return maker_of<FromDistribution>(block, law, label);
}

}  // namespace buffon::mcmc
