#pragma once

#include <functional>
#include <memory>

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

// Makes a kernel for each chain, temperature or model that needs one. Any thread may call it.
using KernelFactory = std::function<std::unique_ptr<Kernel>(ChainState&)>;

// Reads the plan of a kernel of any registered `type`. Call it on the main thread.
KernelFactory read_kernel(const Settings& settings);

using KernelReader = KernelFactory (*)(const Settings&);
std::map<std::string, KernelReader>& kernel_readers();

// Makes a kernel known to read_kernel(). Each kernel's file calls this to initialise a constant.
// `Type::Options` is constructed from the settings, and `Type` from a chain state and the options.
// The factory owns the options, so the kernel may keep a reference to them.
template <typename Type>
bool register_kernel(const char* type) {
  const KernelReader read = [](const Settings& settings) -> KernelFactory {
    return [options = typename Type::Options(settings)](ChainState& state) {
      return std::make_unique<Type>(state, options);
    };
  };
  return kernel_readers().emplace(type, read).second;
}

}  // namespace buffon::mcmc
