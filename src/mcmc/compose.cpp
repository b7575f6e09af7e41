// Kernels made of other kernels.
#include <numeric>

#include "mcmc/kernel.h"

namespace buffon::mcmc {
namespace {

class Cycle : public Kernel {
 public:
  Cycle(ChainState& state, const Settings& settings) : state_(state) {
    for (const Settings& part : settings["parts"].items) parts_.push_back(make_kernel(state, part));
  }

  void disperse() override {
    for (const auto& part : parts_) part->disperse();
  }

  void begin(std::size_t warmup) override {
    for (const auto& part : parts_) part->begin(warmup);
  }

  void step() override {
    for (const auto& part : parts_) {
      state_.resources.check();
      part->step();
    }
  }

  void step_back() override {
    for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
      state_.resources.check();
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
  ChainState& state_;
  std::vector<std::unique_ptr<Kernel>> parts_;
};

class Mixture final : public Cycle {
 public:
  Mixture(ChainState& state, const Settings& settings)
      : Cycle(state, settings), cumulative_weights_(settings.numbers("weights")) {
    std::partial_sum(cumulative_weights_.begin(), cumulative_weights_.end(),
                     cumulative_weights_.begin());
  }

  void step() override { choose().step(); }
  void step_back() override { choose().step_back(); }
  void adapt(std::size_t iteration) override { parts_[chosen_]->adapt(iteration); }

 private:
  Kernel& choose() {
    chosen_ = choose_weighted(cumulative_weights_, state_.stream);
    return *parts_.at(chosen_);
  }

  Vector cumulative_weights_;
  std::size_t chosen_ = 0;
};

const Registration<Cycle> kCycle("cycle");
const Registration<Mixture> kMixture("mixture");

}  // namespace
}  // namespace buffon::mcmc
