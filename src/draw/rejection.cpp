#include "draw/rejection.h"

#include <cmath>

namespace buffon::draw {
namespace {

constexpr std::size_t kDrawsInBlock = 8192;

// This slack lets the user round a bound to seven digits.
constexpr double kBoundSlack = 1e-6;

// These are added to a block's draws when its acceptance rate is tested, to allow for bad luck.
constexpr double kSpareDraws = 10;

class RejectionSampler {
 public:
  RejectionSampler(const Spec& target, const Spec& proposal, const RejectionSettings& settings,
                   Worker& worker)
      : settings_(settings),
        ratio_(target, proposal, worker),
        dimension_(proposal.dimension()),
        exponentials_(batch_size(dimension_)),
        accepted_(exponentials_.size()) {}

  RejectionRun fill(const Key& key, const Block& block, std::size_t n, double* out) {
    Source source(key, block.index);
    RejectionRun run;
    for (std::size_t done = 0; done < block.size;) {
      check_acceptance(static_cast<double>(done), run.proposals);
      ratio_.propose(source, exponentials_.size(), batch_);
      source.exponentials(exponentials_.data(), exponentials_.size());
      const std::size_t kept = decide(block.size - done, run);
      for (std::size_t j = 0; j < dimension_; ++j) {
        const double* from = &batch_.points[j * batch_.size()];
        double* to = out + j * n + block.start + done;
        for (std::size_t k = 0; k < kept; ++k) to[k] = from[accepted_[k]];
      }
      done += kept;
      const std::size_t used = done == block.size ? accepted_[kept - 1] + 1 : batch_.size();
      if (block.index == 0 && run.proposals == 0) run.trace = trace(used);
      run.proposals += static_cast<double>(used);
    }
    return run;
  }

 private:
  // Lists the accepted proposals, without a branch that the processor could not predict.
  std::size_t decide(std::size_t wanted, RejectionRun& run) {
    const double log_bound = settings_.log_bound;
    const double* log_target = batch_.log_target.data();
    const double* log_proposal = batch_.log_proposal.data();
    const double* exponentials = exponentials_.data();
    std::size_t* accepted = accepted_.data();
    std::size_t kept = 0;
    for (std::size_t i = 0, size = batch_.size(); i < size && kept < wanted; ++i) {
      const double shortfall = log_bound - (log_target[i] - log_proposal[i]);
      if (!(shortfall >= -kBoundSlack)) handle_bad_ratio(i, run);
      accepted[kept] = i;
      kept += shortfall < exponentials[i] ? 1 : 0;
    }
    return kept;
  }

  [[gnu::cold]] void handle_bad_ratio(std::size_t i, RejectionRun& run) const {
    if (!std::isnan(batch_.log_target[i]))
      throw failure_at("low_envelope", batch_.point(i), "The envelope is below the target at {}.");
    if (run.undefined++ == 0) run.first_undefined = batch_.point(i);
  }

  void check_acceptance(double accepted, double proposals) const {
    if (proposals * settings_.min_acceptance <= accepted + kSpareDraws) return;
    throw failure_at(
        "low_acceptance", settings_.highest_point,
        "Only " + describe(accepted) + " of " + describe(proposals) +
            " proposals were accepted. The ratio of target to proposal is greatest at {}.\n"
            "Give the proposal more mass there, tighten `bound`, or lower `min_acceptance`.");
  }

  Trace trace(std::size_t used) const {
    Trace result{batch_.points, batch_.log_target, batch_.log_proposal, exponentials_, used};
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      result.log_envelope[i] += settings_.log_bound;
      result.log_height[i] = result.log_envelope[i] - exponentials_[i];
    }
    return result;
  }

  const RejectionSettings& settings_;
  Ratio ratio_;
  std::size_t dimension_;
  Batch batch_;
  Numbers exponentials_;  // minus the logs of the uniforms
  Indices accepted_;
};

}  // namespace

RejectionRun draw_by_rejection(const Spec& target, const Spec& proposal,
                               const RejectionSettings& settings, const Key& key, Runner& runner,
                               std::size_t n, double* out) {
  return run_rejection<RejectionSampler>(key, runner, n, kDrawsInBlock, out, target, proposal,
                                         settings);
}

}  // namespace buffon::draw
