#pragma once

#include <memory>
#include <stdexcept>

#include "mcmc/parameter-block.h"

namespace buffon::mcmc {

// How often one update has been tried and accepted since the end of warm-up.
struct AcceptanceCounts {
  double attempts = 0;
  double accepted = 0;  // for Hamiltonian kernels, the sum of the mean probabilities

  void add(double acceptance) {
    ++attempts;
    accepted += acceptance;
  }

  void archive(Archive& archive) { archive(attempts, accepted); }
};

struct UpdateReport {
  AcceptanceCounts counts;
  double step = kNaN;
  Vector factor = {};  // as in Metric::factor()
};

using Report = std::vector<UpdateReport>;

// A Markov kernel that moves one chain state. A chain calls disperse() if it shares its start with
// other chains, then begin(), then step() and adapt() in each iteration of warm-up, then
// end_warmup(), and after that only step().
class Kernel {
 public:
  virtual ~Kernel() = default;

  virtual void disperse() {}

  // If `warmup` is 0, the tuning must not depend on the start, because the very first step must
  // leave the target invariant.
  virtual void begin(std::size_t /*warmup*/) {}

  virtual void step() = 0;

  // A step of the time-reversed kernel. Most kernels are their own reversal.
  virtual void step_back() { step(); }

  // Learns from the last step, which completed iteration `iteration`, counted from 1.
  virtual void adapt(std::size_t /*iteration*/) {}

  virtual void end_warmup() = 0;

  // Must list the acceptance counts and all that a later step depends on. Otherwise a continued run
  // differs from a longer one.
  virtual void archive(Archive& archive) = 0;

  // Appends an entry for each add_update() of the kernel's planner in R, in the same order.
  virtual void report(Report& report) const = 0;
};

using KernelMaker = std::unique_ptr<Kernel> (*)(ChainState&, const Settings&);

// The registry is filled while the library loads, and only read after that.
inline std::map<std::string, KernelMaker>& kernel_registry() {
  static std::map<std::string, KernelMaker> registry;
  return registry;
}

// A constant of this type follows each kernel, and names the `type` of the plans that it reads.
template <typename Subclass>
struct Registration {
  explicit Registration(const char* type) noexcept {
    kernel_registry()[type] = [](ChainState& state, const Settings& plan) {
      return std::unique_ptr<Kernel>(std::make_unique<Subclass>(state, plan));
    };
  }
};

// `settings` must outlive the kernel.
inline std::unique_ptr<Kernel> make_kernel(ChainState& state, const Settings& settings) {
  const auto found = kernel_registry().find(settings.text("type"));
  if (found == kernel_registry().end()) throw std::logic_error("The kernel has no Registration.");
  return found->second(state, settings);
}

}  // namespace buffon::mcmc
