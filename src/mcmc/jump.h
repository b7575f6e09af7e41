// Reversible jump: Green (1995), "Reversible jump Markov chain Monte Carlo computation and Bayesian
// model determination". The chain's point is the model's number, from 1, then its parameters.
#pragma once

#include "mcmc/kernel.h"

namespace buffon::mcmc {

struct Model {
  Density density;
  KernelMaker kernel;
  Vector start;
  double log_prior;
};

// One direction of a move, from parameters x with auxiliary draws u. Its functions take x, or x
// and u end to end.
struct Passage {
  std::size_t model;                // where it starts
  const UserFunction* draw;         // null if there is no u
  const UserFunction* log_density;  // likewise
  const UserFunction* map;          // to the x and u of the opposite passage; or null, and then
  Indices order;                    // where each of those numbers comes from
};

struct Move {
  Passage forward;
  Passage backward;
  const UserFunction* log_jacobian;  // of the forward map; if null, it is worked out
  double weight;
  std::string label;
};

struct JumpOptions {
  std::vector<Model> models;
  std::vector<Move> moves;
};

KernelMaker reversible_jump(const JumpOptions& options);

}  // namespace buffon::mcmc
