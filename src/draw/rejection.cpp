#include "draw/rejection.h"

#include <algorithm>

#include "parallel/blocks.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kDrawsInBlock = 8192;

// Lets a bound be rounded to seven digits.
constexpr double kBoundSlack = 1e-6;

// The draws that a block is credited with before its acceptance rate is judged.
constexpr double kGrace = 10;

class BlockSampler {
 public:
  BlockSampler(const Spec& target, const Spec& proposal, const RejectionSettings& settings,
               Worker& worker)
      : settings_(settings),
        ratio_(target, proposal, worker),
        dimension_(proposal.dimension()),
        depths_(batch_size(dimension_)),
        accepted_(depths_.size()) {}

  RejectionRun fill(const Key& key, const Block& block, std::size_t n, double* out) {
    Source source(key, block.index);
    RejectionRun run;
    for (std::size_t done = 0; done < block.size;) {
      check_acceptance(static_cast<double>(done), run.proposals);
      ratio_.propose(source, depths_.size(), batch_);
      source.exponentials(depths_.data(), depths_.size());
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
    const double* depths = depths_.data();
    std::size_t* accepted = accepted_.data();
    std::size_t kept = 0;
    for (std::size_t i = 0, size = batch_.size(); i < size && kept < wanted; ++i) {
      const double shortfall = log_bound - (log_target[i] - log_proposal[i]);
      if (!(shortfall >= -kBoundSlack)) note_fault(i, run);
      accepted[kept] = i;
      kept += shortfall < depths[i] ? 1 : 0;
    }
    return kept;
  }

  [[gnu::cold]] void note_fault(std::size_t i, RejectionRun& run) const {
    if (!std::isnan(batch_.log_target[i])) {
      throw Failure("low_envelope",
                    "The envelope is below the target at " + describe(batch_.point(i)) + ".",
                    batch_.point(i));
    }
    if (run.undefined++ == 0) run.first_undefined = batch_.point(i);
  }

  void check_acceptance(double accepted, double proposals) const {
    if (proposals * settings_.least_acceptance <= accepted + kGrace) return;
    throw Failure(
        "low_acceptance",
        "Only " + describe(accepted) + " of " + describe(proposals) +
            " proposals were accepted. The target is highest against the proposal at " +
            describe(settings_.highest_point) +
            ".\nGive the proposal more mass there, tighten `bound`, or lower `min_acceptance`.",
        settings_.highest_point);
  }

  Trace trace(std::size_t used) const {
    Trace result{batch_.points, batch_.log_target, batch_.log_proposal, depths_, used};
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      result.log_envelope[i] += settings_.log_bound;
      result.log_height[i] = result.log_envelope[i] - depths_[i];
    }
    return result;
  }

  const RejectionSettings& settings_;
  Ratio ratio_;
  std::size_t dimension_;
  Batch batch_;
  Numbers depths_;  // minus the logs of the uniforms
  Indices accepted_;
};

}  // namespace

RejectionRun draw_by_rejection(const Spec& target, const Spec& proposal,
                               const RejectionSettings& settings, const Key& key, Runner& runner,
                               std::size_t n, double* out) {
  std::vector<RejectionRun> runs(block_count(n, kDrawsInBlock));
  for_each_block(
      runner, n, kDrawsInBlock,
      [&](Worker& worker) {
        return std::make_unique<BlockSampler>(target, proposal, settings, worker);
      },
      [&](BlockSampler& sampler, const Block& block, Worker& /*worker*/) {
        runs[block.index] = sampler.fill(key, block, n, out);
      });
  return combine_runs(std::move(runs));
}

RejectionRun combine_runs(std::vector<RejectionRun> runs) {
  RejectionRun total = std::move(runs.at(0));
  for (std::size_t k = 1; k < runs.size(); ++k) {
    if (total.undefined == 0) total.first_undefined = runs[k].first_undefined;
    total.undefined += runs[k].undefined;
    total.proposals += runs[k].proposals;
  }
  return total;
}

}  // namespace buffon::draw
