// What HMC and NUTS share: the dynamics and their tuning. Momenta and forces are in white
// coordinates, where the mass matrix is the identity.
#pragma once

#include "mcmc/adaptation.h"
#include "mcmc/kernels.h"

namespace buffon::mcmc {

// A point of a trajectory, without its momentum.
struct Site {
  explicit Site(std::size_t size) : position(size), force(size) {}

  Vector position;
  Vector force;
  Evaluation evaluation = {0, 0};
  double energy = 0;
};

struct Particle {
  explicit Particle(std::size_t size) : site(size), momentum(size) {}

  // Of the support.
  bool is_inside() const { return site.evaluation.height > -kInfinity; }

  Site site;
  Vector momentum;
};

class Hamiltonian : public Kernel {
 public:
  Hamiltonian(Walker& walker, const HamiltonianOptions& options);

  void disperse() override;
  void begin(std::size_t warmup) override;
  void step() final;
  void adapt(std::size_t iteration) override;
  void end_warmup() override;
  void archive(Archive& archive) override;
  void report(Report& report) const override;

 protected:
  // Follows the dynamics from `start`, which is at `current`, and leaves the next draw in
  // `current`. Returns the probability of acceptance that the step size is tuned by.
  virtual double travel(Particle& start, Site& current) = 0;

  void leapfrog(Particle& particle, double step_size);

  // Also counts the divergence.
  bool diverges(const Site& site, double first_energy);

  std::size_t size() const { return block_.size(); }
  Walker& walker() const { return block_.walker(); }
  double step_size() const { return step_size_; }

  // While the shape is still rough, a new one gains more than a long trajectory does.
  bool is_early() const { return !windows_.are_over() && !windows_.is_late(); }

 private:
  void evaluate(Site& site);
  void catch_up();
  void launch();
  void close_window(double most_growth);
  double chance_of_step(double step_size);
  void find_step_size();

  const HamiltonianOptions& options_;
  Block block_;
  Shape shape_;
  double step_size_;
  Site current_;
  Vector point_of_force_;  // the whole point at which `current_` was evaluated
  Particle particle_;
  double acceptance_ = 0;
  Tally tally_;
  StepTuner tuner_;
  Windows windows_;
  Moments positions_;
  Moments forces_;
  double window_divergences_ = 0;
};

}  // namespace buffon::mcmc
