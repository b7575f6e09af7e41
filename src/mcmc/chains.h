// Runs chains in rounds. Each round restores every chain from its saved state and saves it again,
// so all chains stay level, and a run can stop or go on after any round with the same draws.
#pragma once

#include "mcmc/kernel.h"

namespace buffon::mcmc {

struct Plan {
  Density density;
  KernelMaker kernel;
  std::vector<Vector> starts;
  bool disperses;  // all but the first chain
  Key key;
  std::size_t warmup;
  std::size_t thin;
  std::size_t first_chain;  // of the whole run, from 0, where these chains are only a part of it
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

// Arrays of `rows` draws by chains, and by coordinates for `draws`. `energy` may be null.
struct Record {
  std::size_t rows;
  double* draws;
  double* log_density;
  double* energy;
};

// For whatever else belongs to a chain's state. With threads, only `commit` is on the main one.
class RoundObserver {
 public:
  virtual ~RoundObserver() = default;
  virtual void enter(std::size_t chain) = 0;
  virtual void leave(std::size_t chain) = 0;
  virtual void commit() = 0;
};

// Adds `record.rows` kept draws. If it throws, `progress` is at the end of the last whole round.
void run_chains(const Plan& plan, Progress& progress, const Record& record, std::size_t threads,
                const Poll& poll, RoundObserver& observer);

}  // namespace buffon::mcmc
