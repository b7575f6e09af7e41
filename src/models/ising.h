// The Ising model: spins of 1 and -1, with the energy -sum(J s s) - sum(h s), each pair once.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "parallel/runner.h"
#include "random/stream.h"

namespace buffon::models {

struct Bond {
  std::uint32_t first;
  std::uint32_t second;
  double coupling;
};

struct Ising {
  enum class Method { kGibbs, kMetropolis, kWolff };

  Method method;
  double beta;
  std::vector<std::size_t> sides;  // of a periodic lattice, each at least 2, or empty
  double coupling;                 // of the lattice's neighbours
  std::vector<Bond> bonds;         // if there is no lattice
  std::vector<double> field;       // one for all sites, or one for each
  std::vector<int> spins;
};

// Metropolis proposes each flip only with this probability. If it always made the flips that cost
// no energy, sweeps in a fixed order could be periodic.
constexpr double kProposalProbability = 0.9;

struct Totals {
  double magnetisation;
  double energy;
};

class SpinSampler {
 public:
  virtual ~SpinSampler() = default;

  // A sweep may tune the sampler while it is warming up.
  virtual void sweep(bool is_warmup) = 0;
  virtual Totals totals() const = 0;
  virtual std::vector<int> spins() const = 0;
};

// The lattice sampler is the faster, but does only Gibbs or Metropolis with a uniform field.
std::unique_ptr<SpinSampler> lattice_sampler(const Ising& model, Stream stream);
std::unique_ptr<SpinSampler> graph_sampler(const Ising& model, Stream stream, Worker& worker);

// Writes the totals per site after each of `n` sweeps, and returns the last spins.
std::vector<int> run_ising(const Ising& model, std::size_t warmup, std::size_t n, const Key& key,
                           Runner& runner, double* magnetisation, double* energy);

}  // namespace buffon::models
