#include "mcmc/hamiltonian.h"

#include "mcmc/initialisation.h"

namespace buffon::mcmc {
namespace {

constexpr double kStepDamping = 0.15;

double kinetic_energy(const Vector& momentum) {
  double sum = 0;
  for (const double p : momentum) sum += p * p;
  return sum / 2;
}

// See Neal (2011), "MCMC using Hamiltonian dynamics". The step size varies at random, because with
// a fixed one every trajectory might return to its start.
class Hmc final : public Hamiltonian {
 public:
  Hmc(ChainState& state, const Settings& settings)
      : Hamiltonian(state, settings),
        leapfrogs_(settings.count("leapfrogs")),
        jitter_(settings.number("jitter")) {}

 private:
  double simulate_trajectory(PhasePoint& phase, TrajectoryPoint& current) override {
    const double step = step_size() * (1 + jitter_ * (2 * state().stream.uniform() - 1));
    for (std::size_t i = 0; i < leapfrogs_; ++i) {
      leapfrog(phase, step);
      if (!phase.is_inside() || diverges(phase.point, current.energy)) return 0;
    }
    const double log_ratio = current.energy - phase.point.energy;
    if (accepts(log_ratio, state().stream)) current = phase.point;
    return acceptance_probability(log_ratio);
  }

  std::size_t leapfrogs_;
  double jitter_;
};

const Registration<Hmc> kHmc("hmc");

}  // namespace

Hamiltonian::Hamiltonian(ChainState& state, const Settings& settings)
    : adapts_(settings.flag("adapt")),
      adapts_metric_(settings.text("initial_metric") == "estimated"),
      target_acceptance_(settings.number("target_acceptance")),
      block_(state, settings.indices("block")),
      metric_(dimension(), settings.numbers("factor"), settings.flag("dense")),
      step_size_(settings.number("length")),
      current_(dimension()),
      gradient_taken_at_(state.x.size(), kNaN),
      phase_(dimension()),
      tuner_(target_acceptance_, kStepDamping),
      positions_(adapts_metric_ ? dimension() : 0, settings.flag("dense")),
      gradients_(positions_) {}

// Near a boundary of the support the gradient can be so steep that every step of a fixed size is
// rejected. A kernel that does not adapt avoids such starts.
void Hamiltonian::disperse() {
  constexpr int kMaxTrials = 10;
  block_.synchronise();
  const Vector given = block_.position();
  const double log_target = state().log_target();
  // One momentum can cancel the gradient by luck, so several must pass.
  const auto can_leave = [this] {
    constexpr int kMomenta = 3;
    for (int k = 0; k < kMomenta; ++k) {
      if (!(one_step_acceptance(step_size_) > 0.5)) return false;
    }
    return true;
  };
  for (int trial = 0; trial < kMaxTrials; ++trial) {
    mcmc::disperse(block_);
    if (adapts_ || can_leave()) return;
    block_.move_to(given.data(), log_target);
  }
}

// The probability of accepting one leapfrog step with a new momentum.
double Hamiltonian::one_step_acceptance(double step_size) {
  draw_momentum();
  leapfrog(phase_, step_size);
  block_.restore();
  return acceptance_probability(current_.energy - phase_.point.energy);
}

void Hamiltonian::begin(std::size_t warmup) {
  if (adapts_ && warmup > 0) {
    approach_typical_set(block_);
    if (adapts_metric_) {
      metric_ = Metric(dimension(), conditional_scales(block_), metric_.is_dense());
      windows_.plan(warmup);
    }
    find_step_size();
  }
  tuner_.restart(step_size_);
}

void Hamiltonian::step() {
  draw_momentum();
  if (std::isfinite(current_.energy)) {
    acceptance_ = simulate_trajectory(phase_, current_);
    block_.move_to(current_.position.data(), current_.evaluation.log_target);
    gradient_taken_at_ = state().x;
  } else {
    acceptance_ = 0;  // another kernel has left a parameter on its bound
  }
  state().events.energy = current_.energy;
  counts_.add(acceptance_);
}

void Hamiltonian::adapt(std::size_t iteration) {
  if (!adapts_) return;
  step_size_ = tuner_.update(acceptance_);
  if (windows_.are_over()) return;
  Vector& whitened = phase_.point.position;
  whitened = current_.position;
  metric_.whiten_displacement(whitened.data());
  positions_.add(whitened);
  gradients_.add(current_.gradient);
  if (!windows_.closes_at(iteration)) return;
  const double max_growth = windows_.is_late() ? 2 : 30;
  windows_.open_next(iteration);
  constexpr double kMinDraws = 5;  // a part of a mixture may have been chosen only rarely
  if (positions_.count() >= kMinDraws) close_window(max_growth);
}

void Hamiltonian::close_window(double max_growth) {
  const Vector covariance = matched_covariance(positions_, gradients_, max_growth);
  if (!covariance.empty()) metric_.adopt(covariance);
  gradient_taken_at_[0] = kNaN;
  if (windows_.are_over()) {
    // Divergences this late mean that the curvature varies, so aim at shorter steps.
    const double rejection_divisor =
        std::min(1 + 200 * window_divergences_ / positions_.count(), 5.0);
    tuner_.set_target(1 - (1 - target_acceptance_) / rejection_divisor);
  }
  positions_.clear();
  gradients_.clear();
  window_divergences_ = 0;
  step_size_ = tuner_.best_length();
  find_step_size();
  tuner_.restart(step_size_);
}

void Hamiltonian::end_warmup() {
  if (adapts_) step_size_ = tuner_.best_length();
  counts_ = {};
}

void Hamiltonian::archive(Archive& archive) {
  archive(block_, metric_, step_size_, counts_, tuner_, windows_, positions_, gradients_);
  archive(current_.gradient, current_.evaluation.log_density, current_.evaluation.log_target);
  archive(gradient_taken_at_, window_divergences_);
}

void Hamiltonian::report(Report& report) const {
  report.push_back({counts_, step_size_, metric_.factor()});
}

void Hamiltonian::leapfrog(PhasePoint& phase, double step_size) {
  state().resources.check();
  TrajectoryPoint& point = phase.point;
  Vector& momentum = phase.momentum;
  const auto kick = [&] {
    for (std::size_t j = 0; j < momentum.size(); ++j)
      momentum[j] += step_size / 2 * point.gradient[j];
  };
  kick();
  metric_.displace(point.position.data(), step_size, momentum.data(), point.position.data());
  evaluate(point);
  kick();
  point.energy = kinetic_energy(momentum) - point.evaluation.log_density;
}

bool Hamiltonian::diverges(const TrajectoryPoint& point, double first_energy) {
  constexpr double kDivergentError = 1000;
  if (point.energy - first_energy < kDivergentError) return false;
  ++state().events.divergences;
  ++window_divergences_;
  return true;
}

void Hamiltonian::evaluate(TrajectoryPoint& point) {
  point.evaluation = block_.evaluate(point.position.data(), point.gradient.data());
  if (point.evaluation.log_density > -kInfinity) metric_.whiten_gradient(point.gradient.data());
}

// The gradient from the last step still holds, unless another kernel has moved the chain.
void Hamiltonian::update_gradient() {
  const double log_density = block_.synchronise();
  current_.position = block_.position();
  if (gradient_taken_at_ == state().x) return;
  evaluate(current_);
  block_.restore();
  current_.evaluation = {log_density, state().log_target()};
  gradient_taken_at_ = state().x;
}

// Starts a trajectory at the current point.
void Hamiltonian::draw_momentum() {
  update_gradient();
  for (double& p : phase_.momentum) p = state().stream.normal();
  current_.energy = kinetic_energy(phase_.momentum) - current_.evaluation.log_density;
  phase_.point = current_;
}

// Doubles or halves the step size until one leapfrog step is about as likely to pass as to fail.
void Hamiltonian::find_step_size() {
  constexpr int kMaxChanges = 60;
  const auto passes = [this](double step_size) { return one_step_acceptance(step_size) > 0.8; };
  // An adapted metric gives the target unit scale, on which a longer step is unstable.
  const double max_length = adapts_metric_ ? 1.5 : kInfinity;
  int changes = 0;
  for (; changes < kMaxChanges && 2 * step_size_ < max_length && passes(2 * step_size_);
       ++changes) {
    step_size_ *= 2;
  }
  if (changes > 0) return;
  for (; changes < kMaxChanges && !passes(step_size_); ++changes) step_size_ /= 2;
}

}  // namespace buffon::mcmc
