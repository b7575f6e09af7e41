#pragma once

#include <functional>
#include <memory>

#include "mcmc/block.h"

namespace buffon::mcmc {

// How one kind of update has fared since warm-up, and how it is tuned.
struct Tally {
  double attempts = 0;
  double accepted = 0;  // for Hamiltonian kernels, the sum of the mean probabilities

  void add(double acceptance) {
    ++attempts;
    accepted += acceptance;
  }

  void archive(Archive& archive) { archive(attempts, accepted); }
};

struct UpdateReport {
  Tally tally;
  double step = kUnknown;
  Vector factor = {};  // as a Shape holds it
};

using Report = std::vector<UpdateReport>;

// A Markov kernel on one walker. A chain calls `disperse` if it shares its start, `begin`, then
// `step` and `adapt` in turn through warm-up, `end_warmup`, and from there on only `step`.
class Kernel {
 public:
  virtual ~Kernel() = default;

  virtual void disperse() {}

  // With no warm-up, no tuning may depend on the start: the first step is already invariant.
  virtual void begin(std::size_t /*warmup*/) {}

  virtual void step() = 0;

  // A step of the time-reversed kernel. Most kernels are their own reversal.
  virtual void step_back() { step(); }

  // Learns from the last step, which completed iteration `iteration`, counted from 1.
  virtual void adapt(std::size_t /*iteration*/) {}

  virtual void end_warmup() = 0;

  // Everything that later steps depend on, and the tallies.
  virtual void archive(Archive& archive) = 0;

  virtual void report(Report& report) const = 0;
};

// Makes a kernel for each chain, temperature or model that needs one. Safe on any thread.
using KernelMaker = std::function<std::unique_ptr<Kernel>(Walker&)>;

// The maker holds the options, so a kernel may keep a reference to them.
template <typename Type, typename... Options>
KernelMaker maker_of(const Options&... options) {
  return [options...](Walker& walker) { return std::make_unique<Type>(walker, options...); };
}

// Runs a kernel's whole warm-up at once.
inline void warm_up(Kernel& kernel, Walker& walker, std::size_t iterations) {
  kernel.begin(iterations);
  for (std::size_t iteration = 1; iteration <= iterations; ++iteration) {
    walker.resources.check();
    kernel.step();
    kernel.adapt(iteration);
  }
  kernel.end_warmup();
}

}  // namespace buffon::mcmc
