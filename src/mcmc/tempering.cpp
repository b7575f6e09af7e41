// Kernels that cross between modes with the help of tempered, and so flatter, copies of the target.
#include <deque>

#include "mcmc/kernel.h"

namespace buffon::mcmc {
namespace {

// A chain state and a kernel for each temperature. The first state is the chain's own.
class Ladder : public Kernel {
 public:
  Ladder(ChainState& state, const Settings& settings, std::size_t swaps)
      : states_{&state}, counts_(swaps) {
    const Vector& temperatures = settings.numbers("temperatures");
    for (std::size_t k = 1; k < temperatures.size(); ++k) {
      hot_.emplace_back(state.density, state.resources, hot_events_, 1 / temperatures[k]);
      states_.push_back(&hot_.back());
    }
    for (ChainState* rung : states_) kernels_.push_back(make_kernel(*rung, settings["kernel"]));
  }

  void disperse() override { kernels_[0]->disperse(); }

  void begin(std::size_t warmup) override {
    for (std::size_t k = 1; k < kernels_.size(); ++k) {
      copy_point(0, k);
      kernels_[k]->begin(initial_steps() + warmup);
      for (std::size_t iteration = 1; iteration <= initial_steps(); ++iteration) {
        kernel(k).step();
        kernels_[k]->adapt(iteration);
      }
    }
    kernels_[0]->begin(warmup);
  }

  void adapt(std::size_t iteration) override {
    for (std::size_t k = 0; k < kernels_.size(); ++k) {
      kernels_[k]->adapt(k == 0 ? iteration : initial_steps() + iteration);
    }
  }

  void end_warmup() override {
    for (const auto& kernel : kernels_) kernel->end_warmup();
    for (AcceptanceCounts& counts : counts_) counts = {};
  }

  void archive(Archive& archive) override {
    for (ChainState& state : hot_) archive(state);
    for (const auto& kernel : kernels_) kernel->archive(archive);
    for (AcceptanceCounts& counts : counts_) archive(counts);
  }

  void report(Report& report) const override {
    kernels_[0]->report(report);
    for (const AcceptanceCounts& counts : counts_) report.push_back({counts});
  }

 protected:
  // How many steps the hot states take on their own before the chain starts.
  virtual std::size_t initial_steps() const { return 0; }

  Kernel& kernel(std::size_t k) {
    states_[k]->resources.check();
    return *kernels_[k];
  }

  void copy_point(std::size_t from, std::size_t to) {
    states_[to]->x = states_[from]->x;
    states_[to]->set_log_target(states_[from]->log_target());
  }

  std::vector<ChainState*> states_;
  std::vector<AcceptanceCounts> counts_;

 private:
  Events hot_events_;  // not reported, because they say nothing about the kept draws
  std::deque<ChainState> hot_;
  std::vector<std::unique_ptr<Kernel>> kernels_;
};

// See Geyer (1991). The kernel must move every parameter. Swaps alternate between the even and the
// odd pairs, which moves a state along the ladder faster than a random choice does: Syed,
// Bouchard-Cote, Deligiannidis and Doucet (2022), "Non-reversible parallel tempering".
class ParallelTempering final : public Ladder {
 public:
  ParallelTempering(ChainState& state, const Settings& settings)
      : Ladder(state, settings, settings.numbers("temperatures").size() - 1) {}

  void step() override {
    for (std::size_t k = 0; k < states_.size(); ++k) kernel(k).step();
    for (std::size_t k = swaps_odd_pairs_ ? 1 : 0; k + 1 < states_.size(); k += 2) {
      ChainState& colder = *states_[k];
      ChainState& hotter = *states_[k + 1];
      const double gain = hotter.log_target() - colder.log_target();
      const bool is_accepted = accepts((colder.power - hotter.power) * gain, colder.stream);
      if (is_accepted) colder.swap_point(hotter);
      counts_[k].add(is_accepted ? 1 : 0);
    }
    swaps_odd_pairs_ = !swaps_odd_pairs_;
  }

  void archive(Archive& archive) override {
    Ladder::archive(archive);
    archive(swaps_odd_pairs_);
  }

 private:
  // A swap leaves the target invariant only if each hot state already follows its own tempered
  // distribution. So these steps are taken even if there is no warm-up.
  std::size_t initial_steps() const override { return 200; }

  bool swaps_odd_pairs_ = false;
};

// See Neal (1996). The hot states keep nothing from one step to the next, so other kernels may move
// other parameters in between.
class TemperedTransitions final : public Ladder {
 public:
  TemperedTransitions(ChainState& state, const Settings& settings) : Ladder(state, settings, 1) {}

  void step() override {
    kernel(0).step();
    const std::size_t top = states_.size() - 1;
    if (top == 0) return;
    double log_ratio = 0;
    for (std::size_t k = 1; k <= top; ++k) {
      log_ratio += gain(k - 1, k);
      copy_point(k - 1, k);
      kernel(k).step();
    }
    for (std::size_t k = top; k >= 1; --k) {
      kernel(k).step_back();
      log_ratio += gain(k, k - 1);
      if (k > 1) copy_point(k, k - 1);
    }
    const bool is_accepted = accepts(log_ratio, states_[0]->stream);
    if (is_accepted) copy_point(1, 0);
    counts_[0].add(is_accepted ? 1 : 0);
  }

 private:
  // The change in the tempered log density when a point passes from one temperature to another.
  double gain(std::size_t from, std::size_t to) {
    return (states_[to]->power - states_[from]->power) * states_[from]->log_target();
  }
};

const Registration<ParallelTempering> kParallelTempering("parallel tempering");
const Registration<TemperedTransitions> kTemperedTransitions("tempered transitions");

}  // namespace
}  // namespace buffon::mcmc
