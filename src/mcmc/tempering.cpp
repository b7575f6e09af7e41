// Kernels that cross between modes by way of flatter powers of the target.
#include <deque>

#include "mcmc/kernels.h"

namespace buffon::mcmc {
namespace {

// A walker and a kernel for each temperature. The first walker is the chain's own.
class Ladder : public Kernel {
 public:
  Ladder(Walker& walker, const KernelMaker& make, const Vector& temperatures, std::size_t tallies)
      : walkers_{&walker}, tallies_(tallies) {
    for (std::size_t k = 1; k < temperatures.size(); ++k) {
      hot_.emplace_back(walker.density, walker.resources, hot_events_, 1 / temperatures[k]);
      walkers_.push_back(&hot_.back());
    }
    for (Walker* rung : walkers_) kernels_.push_back(make(*rung));
  }

  void disperse() override { kernels_[0]->disperse(); }

  void begin(std::size_t warmup) override {
    for (std::size_t k = 1; k < kernels_.size(); ++k) {
      copy_point(0, k);
      kernels_[k]->begin(settling_steps() + warmup);
      for (std::size_t iteration = 1; iteration <= settling_steps(); ++iteration) {
        kernel(k).step();
        kernels_[k]->adapt(iteration);
      }
    }
    kernels_[0]->begin(warmup);
  }

  void adapt(std::size_t iteration) override {
    for (std::size_t k = 0; k < kernels_.size(); ++k) {
      kernels_[k]->adapt(k == 0 ? iteration : settling_steps() + iteration);
    }
  }

  void end_warmup() override {
    for (const auto& kernel : kernels_) kernel->end_warmup();
    for (Tally& tally : tallies_) tally = {};
  }

  void archive(Archive& archive) override {
    for (Walker& walker : hot_) archive(walker);
    for (const auto& kernel : kernels_) kernel->archive(archive);
    for (Tally& tally : tallies_) archive(tally);
  }

  void report(Report& report) const override {
    kernels_[0]->report(report);
    for (const Tally& tally : tallies_) report.push_back({tally});
  }

 protected:
  // How long the hot walkers run on their own at first.
  virtual std::size_t settling_steps() const { return 0; }

  Kernel& kernel(std::size_t k) {
    walkers_[k]->resources.check();
    return *kernels_[k];
  }

  void copy_point(std::size_t from, std::size_t to) {
    walkers_[to]->x = walkers_[from]->x;
    walkers_[to]->settle(walkers_[from]->log_density());
  }

  std::vector<Walker*> walkers_;
  std::vector<Tally> tallies_;

 private:
  Events hot_events_;  // never reported: they say nothing about the draws
  std::deque<Walker> hot_;
  std::vector<std::unique_ptr<Kernel>> kernels_;
};

// Geyer (1991). Swaps go to the even and the odd pairs in turn, which carries a point along the
// ladder faster than a random choice: Syed, Bouchard-Cote, Deligiannidis and Doucet (2022),
// "Non-reversible parallel tempering".
class ParallelTempering final : public Ladder {
 public:
  ParallelTempering(Walker& walker, const KernelMaker& make, const Vector& temperatures)
      : Ladder(walker, make, temperatures, temperatures.size() - 1) {}

  void step() override {
    for (std::size_t k = 0; k < walkers_.size(); ++k) kernel(k).step();
    for (std::size_t k = swaps_odd_pairs_ ? 1 : 0; k + 1 < walkers_.size(); k += 2) {
      Walker& colder = *walkers_[k];
      Walker& hotter = *walkers_[k + 1];
      const double gain = hotter.log_density() - colder.log_density();
      const bool is_accepted = accepts((colder.power - hotter.power) * gain, colder.stream);
      if (is_accepted) colder.swap_point(hotter);
      tallies_[k].add(is_accepted ? 1 : 0);
    }
    swaps_odd_pairs_ = !swaps_odd_pairs_;
  }

  void archive(Archive& archive) override {
    Ladder::archive(archive);
    archive(swaps_odd_pairs_);
  }

 private:
  // A swap keeps the target only once each hot walker follows its own law, warm-up or not.
  std::size_t settling_steps() const override { return 200; }

  bool swaps_odd_pairs_ = false;
};

// Neal (1996). The hot walkers carry nothing from one step to the next, so other kernels may move
// other coordinates in between.
class TemperedTransitions final : public Ladder {
 public:
  TemperedTransitions(Walker& walker, const KernelMaker& make, const Vector& temperatures)
      : Ladder(walker, make, temperatures, 1) {}

  void step() override {
    kernel(0).step();
    const std::size_t top = walkers_.size() - 1;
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
    const bool is_accepted = accepts(log_ratio, walkers_[0]->stream);
    if (is_accepted) copy_point(1, 0);
    tallies_[0].add(is_accepted ? 1 : 0);
  }

 private:
  // In the tempered log density, when a point passes from one rung to another.
  double gain(std::size_t from, std::size_t to) {
    return (walkers_[to]->power - walkers_[from]->power) * walkers_[from]->log_density();
  }
};

}  // namespace

KernelMaker parallel_tempering(const KernelMaker& kernel, const Vector& temperatures) {
  return maker_of<ParallelTempering>(kernel, temperatures);
}

KernelMaker tempered_transitions(const KernelMaker& kernel, const Vector& temperatures) {
  return maker_of<TemperedTransitions>(kernel, temperatures);
}

}  // namespace buffon::mcmc
