// Kernels made of other kernels.
#include <numeric>

#include "mcmc/kernels.h"

namespace buffon::mcmc {
namespace {

class Cycle : public Kernel {
 public:
  Cycle(Walker& walker, const std::vector<KernelMaker>& makers) : walker_(walker) {
    for (const KernelMaker& make : makers) parts_.push_back(make(walker));
  }

  void disperse() override {
    for (const auto& part : parts_) part->disperse();
  }

  void begin(std::size_t warmup) override {
    for (const auto& part : parts_) part->begin(warmup);
  }

  void step() override {
    for (const auto& part : parts_) {
      walker_.resources.check();
      part->step();
    }
  }

  void step_back() override {
    for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
      walker_.resources.check();
      (*part)->step_back();
    }
  }

  void adapt(std::size_t iteration) override {
    for (const auto& part : parts_) part->adapt(iteration);
  }

  void end_warmup() override {
    for (const auto& part : parts_) part->end_warmup();
  }

  void archive(Archive& archive) override {
    for (const auto& part : parts_) part->archive(archive);
  }

  void report(Report& report) const override {
    for (const auto& part : parts_) part->report(report);
  }

 protected:
  Walker& walker_;
  std::vector<std::unique_ptr<Kernel>> parts_;
};

class Mixture final : public Cycle {
 public:
  Mixture(Walker& walker, const std::vector<KernelMaker>& makers, const Vector& weights)
      : Cycle(walker, makers), cumulative_weights_(weights.size()) {
    std::partial_sum(weights.begin(), weights.end(), cumulative_weights_.begin());
  }

  void step() override { choose().step(); }
  void step_back() override { choose().step_back(); }
  void adapt(std::size_t iteration) override { parts_[chosen_]->adapt(iteration); }

 private:
  Kernel& choose() {
    chosen_ = choose_weighted(cumulative_weights_, walker_.stream);
    return *parts_.at(chosen_);
  }

  Vector cumulative_weights_;
  std::size_t chosen_ = 0;
};

}  // namespace

KernelMaker cycle(const std::vector<KernelMaker>& parts) { return maker_of<Cycle>(parts); }

KernelMaker mixture(const std::vector<KernelMaker>& parts, const Vector& weights) {
  return maker_of<Mixture>(parts, weights);
}

}  // namespace buffon::mcmc
