// Kernels made of other kernels.
#include <numeric>

#include "mcmc/kernel.h"

namespace buffon::mcmc {
namespace {

class Cycle : public Kernel {
 public:
  struct Options {
    explicit Options(const Settings& settings) : weights(settings.numbers("weights")) {
      for (const auto& part : settings.parts("parts")) parts.push_back(read_kernel(*part));
    }

    std::vector<KernelFactory> parts;
    Vector weights;  // only a mixture has them
  };

  Cycle(ChainState& state, const Options& options) : state_(state) {
    for (const KernelFactory& make : options.parts) parts_.push_back(make(state));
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
  Mixture(ChainState& state, const Options& options)
      : Cycle(state, options), cumulative_weights_(options.weights.size()) {
    std::partial_sum(options.weights.begin(), options.weights.end(), cumulative_weights_.begin());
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

const bool kHasCycle = register_kernel<Cycle>("cycle");
const bool kHasMixture = register_kernel<Mixture>("mixture");

}  // namespace
}  // namespace buffon::mcmc
