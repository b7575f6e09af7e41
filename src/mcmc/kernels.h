// The kernels and their options. What a kernel is made from must outlive it.
#pragma once

#include "draw/distribution.h"
#include "mcmc/kernel.h"

namespace buffon::mcmc {

// What a kernel knows of the target's covariance at first.
enum class FirstShape { kGiven, kSurveyed, kHessian };

struct StepOptions {
  Indices block;
  double length;
  Vector factor;  // as a Shape holds it
  FirstShape first_shape;
  bool dense;
  bool adapts;
};

enum class StepLaw { kNormal, kStudent, kUniform };

struct RandomWalkOptions {
  StepOptions steps;
  StepLaw law;
  double degrees_of_freedom;
  bool multiplicative;
};

KernelMaker random_walk(const RandomWalkOptions& options);

struct HamiltonianOptions {
  StepOptions steps;
  double target_acceptance;

  bool adapts_shape() const { return steps.first_shape == FirstShape::kSurveyed; }
};

KernelMaker hmc(const HamiltonianOptions& options, std::size_t leapfrogs, double jitter);
KernelMaker nuts(const HamiltonianOptions& options, std::size_t max_depth);

struct SliceOptions {
  std::size_t coordinate;
  double width;
  bool adapts;
  std::size_t max_steps;
};

KernelMaker slice(const SliceOptions& options);

struct ProposalOptions {
  Indices block;
  const UserFunction* draw;         // of the whole point
  const UserFunction* log_density;  // of the points "to" and "from", end to end; null if symmetric
  std::string label;
};

KernelMaker metropolis_hastings(const ProposalOptions& options);

KernelMaker independence(const Indices& block, const draw::Spec& law, const std::string& label);

// `draw` is from the block's full conditional.
KernelMaker gibbs(const ProposalOptions& options);

KernelMaker cycle(const std::vector<KernelMaker>& parts);
KernelMaker mixture(const std::vector<KernelMaker>& parts, const Vector& weights);

// `temperatures` rise from 1. The first needs a kernel that moves every coordinate.
KernelMaker parallel_tempering(const KernelMaker& kernel, const Vector& temperatures);
KernelMaker tempered_transitions(const KernelMaker& kernel, const Vector& temperatures);

}  // namespace buffon::mcmc
