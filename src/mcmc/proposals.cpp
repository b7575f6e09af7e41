// Kernels that draw with the user's own functions, on the scale of the parameters themselves.
#include <algorithm>

#include "mcmc/kernels.h"

namespace buffon::mcmc {
namespace {

class UserDraw : public Kernel {
 public:
  UserDraw(Walker& walker, const ProposalOptions& options)
      : options_(options),
        walker_(walker),
        draw_(*walker.resources.target(options.draw)),
        values_(options.block.size()) {}

  void end_warmup() override { tally_ = {}; }
  void archive(Archive& archive) override { archive(tally_); }
  void report(Report& report) const override { report.push_back({tally_}); }

 protected:
  // Writes a draw into the walker, and returns whether it is within the bounds.
  bool draw() {
    draw_.evaluate(walker_.x.data(), values_.data());
    for (const double value : values_) {
      if (std::isnan(value)) fail("drew NaN or NA at", walker_.x);
    }
    bool is_within_bounds = true;
    for (std::size_t j = 0; j < values_.size(); ++j) {
      walker_.x[options_.block[j]] = values_[j];
      is_within_bounds = is_within_bounds && walker_.is_within_bounds(options_.block[j]);
    }
    return is_within_bounds;
  }

  [[noreturn]] void fail(const char* problem, const Vector& point) const {
    throw Failure("bad_draw", "`" + options_.label + "` " + problem, point);
  }

  const ProposalOptions& options_;
  Walker& walker_;
  Tally tally_;

 private:
  Target& draw_;
  Vector values_;
};

class Gibbs final : public UserDraw {
 public:
  using UserDraw::UserDraw;

  void step() override {
    if (!draw()) fail("drew a value that is infinite or out of bounds:", walker_.x);
    walker_.settle_unseen();
    tally_.add(1);
  }
};

class MetropolisHastings final : public UserDraw {
 public:
  MetropolisHastings(Walker& walker, const ProposalOptions& options)
      : UserDraw(walker, options),
        log_density_(walker.resources.target(options.log_density)),
        pair_(2 * walker.x.size()) {}

  void step() override {
    const double current = walker_.log_density();
    previous_ = walker_.x;
    const double proposed = draw() ? walker_.evaluate() : -kInfinity;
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
  double hastings_term() {
    if (log_density_ == nullptr) return 0;
    const double forward = log_density(walker_.x, previous_);
    const double backward = log_density(previous_, walker_.x);
    if (!(forward > -kInfinity)) fail("has no positive density at its own draw", walker_.x);
    if (std::isnan(backward)) fail("has a density of NaN for a move to", previous_);
    return backward - forward;
  }

  double log_density(const Vector& to, const Vector& from) {
    std::copy(from.begin(), from.end(), std::copy(to.begin(), to.end(), pair_.begin()));
    return log_density_->value(pair_.data());
  }

  Target* log_density_;
  Vector previous_;
  Vector pair_;
};

}  // namespace

KernelMaker gibbs(const ProposalOptions& options) { return maker_of<Gibbs>(options); }

KernelMaker metropolis_hastings(const ProposalOptions& options) {
  return maker_of<MetropolisHastings>(options);
}

}  // namespace buffon::mcmc
