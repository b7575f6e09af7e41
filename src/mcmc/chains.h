// Runs chains in rounds of a few iterations. Each round restores every chain from its checkpoint
// and saves it again. So all chains have the same length after a round, and a run that stops there
// can be continued with the same draws.
#pragma once

#include "mcmc/kernel.h"

namespace buffon::mcmc {

struct SamplerConfig {
  Density density;
  Settings kernel;
  std::vector<Vector> starts;
  bool disperses;  // whether all chains but the first move away from their starts
  Key key;
  std::size_t warmup;
  std::size_t thin;
  std::size_t first_chain;  // counted from 0; not 0 if other processes run the earlier chains
};

struct Checkpoint {
  Vector state;
  Vector point;
  Events events;
  Report report;
};

struct Progress {
  std::size_t iteration = 0;  // warm-up included
  std::vector<Checkpoint> chains;
};

// Where the kept draws go. Each array is `rows` by chains, and `draws` has the parameters as a
// third dimension. `energy` may be null.
struct Output {
  std::size_t rows;
  double* draws;
  double* log_density;
  double* energy;
};

// Lets the caller save and restore state of its own with each chain. If the chains run on threads,
// only commit() is called on the main thread.
class RoundObserver {
 public:
  virtual ~RoundObserver() = default;
  virtual void enter(std::size_t chain) = 0;
  virtual void leave(std::size_t chain) = 0;
  virtual void commit() = 0;
};

// Adds `output.rows` kept draws. If this throws, `progress` is at the end of the last whole round.
void run_chains(const SamplerConfig& config, Progress& progress, const Output& output,
                std::size_t threads, const Poll& poll, RoundObserver& observer);

}  // namespace buffon::mcmc
