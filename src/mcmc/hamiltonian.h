// What HMC and NUTS share: the dynamics and their tuning. Momenta and gradients are in whitened
// coordinates, where the mass matrix is the identity.
#pragma once

#include "mcmc/adaptation.h"
#include "mcmc/kernel.h"

namespace buffon::mcmc {

// A point of a trajectory, without its momentum.
struct TrajectoryPoint {
  explicit TrajectoryPoint(std::size_t size) : position(size), gradient(size) {}

  Vector position;
  Vector gradient;
  Evaluation evaluation = {0, 0};
  double energy = 0;
};

struct PhasePoint {
  explicit PhasePoint(std::size_t size) : point(size), momentum(size) {}

  // Whether the point is inside the support.
  bool is_inside() const { return point.evaluation.log_density > -kInfinity; }

  TrajectoryPoint point;
  Vector momentum;
};

class Hamiltonian : public Kernel {
 public:
  Hamiltonian(ChainState& state, const Settings& settings);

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
  virtual double simulate_trajectory(PhasePoint& start, TrajectoryPoint& current) = 0;

  void leapfrog(PhasePoint& phase, double step_size);

  // Tests for a divergence, and counts it.
  bool diverges(const TrajectoryPoint& point, double first_energy);

  std::size_t dimension() const { return block_.dimension(); }
  ChainState& state() const { return block_.state(); }
  double step_size() const { return step_size_; }

  // Early in warm-up the metric is rough, so long trajectories would be a waste of time.
  bool is_early() const { return !windows_.are_over() && !windows_.is_late(); }

 private:
  void evaluate(TrajectoryPoint& point);
  void update_gradient();
  void draw_momentum();
  void close_window(double max_growth);
  double one_step_acceptance(double step_size);
  void find_step_size();

  bool adapts_;
  bool adapts_metric_;
  double target_acceptance_;
  ParameterBlock block_;
  Metric metric_;
  double step_size_;
  TrajectoryPoint current_;
  Vector gradient_taken_at_;  // all the parameters, when `current_` was evaluated
  PhasePoint phase_;
  double acceptance_ = 0;
  AcceptanceCounts counts_;
  DualAveraging tuner_;
  AdaptationWindows windows_;
  RunningCovariance positions_;
  RunningCovariance gradients_;
  double window_divergences_ = 0;
};

}  // namespace buffon::mcmc
