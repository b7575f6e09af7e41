#include "mcmc/hamiltonian.h"

#include "mcmc/survey.h"

namespace buffon::mcmc {
namespace {

constexpr double kStepDamping = 0.15;

double kinetic_energy(const Vector& momentum) {
  double sum = 0;
  for (const double p : momentum) sum += p * p;
  return sum / 2;
}

// Neal (2011), "MCMC using Hamiltonian dynamics". The step size varies at random, so that no
// trajectory returns to its start every time.
class Hmc final : public Hamiltonian {
 public:
  Hmc(Walker& walker, const HamiltonianOptions& options, std::size_t leapfrogs, double jitter)
      : Hamiltonian(walker, options), leapfrogs_(leapfrogs), jitter_(jitter) {}

 private:
  double travel(Particle& particle, Site& current) override {
    const double step = step_size() * (1 + jitter_ * (2 * walker().stream.uniform() - 1));
    for (std::size_t i = 0; i < leapfrogs_; ++i) {
      leapfrog(particle, step);
      if (!particle.is_inside() || diverges(particle.site, current.energy)) return 0;
    }
    const double log_ratio = current.energy - particle.site.energy;
    if (accepts(log_ratio, walker().stream)) current = particle.site;
    return acceptance_probability(log_ratio);
  }

  std::size_t leapfrogs_;
  double jitter_;
};

}  // namespace

KernelMaker hmc(const HamiltonianOptions& options, std::size_t leapfrogs, double jitter) {
  return maker_of<Hmc>(options, leapfrogs, jitter);
}

Hamiltonian::Hamiltonian(Walker& walker, const HamiltonianOptions& options)
    : options_(options),
      block_(walker, options.steps.block),
      shape_(size(), options.steps.factor, options.steps.dense),
      step_size_(options.steps.length),
      current_(size()),
      point_of_force_(walker.x.size(), kUnknown),
      particle_(size()),
      tuner_(options.target_acceptance, kStepDamping),
      positions_(options.adapts_shape() ? size() : 0, options.steps.dense),
      forces_(positions_) {}

// Close to an edge the force can be so strong that a step of fixed size never leaves the start.
void Hamiltonian::disperse() {
  constexpr int kMaxTrials = 10;
  block_.enter();
  const Vector given = block_.position();
  const double log_density = walker().log_density();
  // A single lucky momentum can cancel the force, so several must pass.
  const auto can_leave = [this] {
    constexpr int kMomenta = 3;
    for (int k = 0; k < kMomenta; ++k) {
      if (!(chance_of_step(step_size_) > 0.5)) return false;
    }
    return true;
  };
  for (int trial = 0; trial < kMaxTrials; ++trial) {
    mcmc::disperse(block_);
    if (options_.steps.adapts || can_leave()) return;
    block_.move_to(given.data(), log_density);
  }
}

// That one leapfrog step with a fresh momentum would be accepted.
double Hamiltonian::chance_of_step(double step_size) {
  launch();
  leapfrog(particle_, step_size);
  block_.restore();
  return acceptance_probability(current_.energy - particle_.site.energy);
}

void Hamiltonian::begin(std::size_t warmup) {
  if (options_.steps.adapts && warmup > 0) {
    approach_mass(block_);
    if (options_.adapts_shape()) {
      shape_ = Shape(size(), conditional_scales(block_), shape_.is_dense());
      windows_.plan(warmup);
    }
    find_step_size();
  }
  tuner_.restart(step_size_);
}

void Hamiltonian::step() {
  launch();
  if (std::isfinite(current_.energy)) {
    acceptance_ = travel(particle_, current_);
    block_.move_to(current_.position.data(), current_.evaluation.log_density);
    point_of_force_ = walker().x;
  } else {
    acceptance_ = 0;  // another kernel has left the walker on a bound
  }
  walker().events.energy = current_.energy;
  tally_.add(acceptance_);
}

void Hamiltonian::adapt(std::size_t iteration) {
  if (!options_.steps.adapts) return;
  step_size_ = tuner_.update(acceptance_);
  if (windows_.are_over()) return;
  Vector& white = particle_.site.position;
  white = current_.position;
  shape_.whiten_displacement(white.data());
  positions_.add(white);
  forces_.add(current_.force);
  if (!windows_.closes_at(iteration)) return;
  const double most_growth = windows_.is_late() ? 2 : 30;
  windows_.open_next(iteration);
  constexpr double kMinDraws = 5;  // a part of a mixture may have had few turns
  if (positions_.count() >= kMinDraws) close_window(most_growth);
}

void Hamiltonian::close_window(double most_growth) {
  const Vector covariance = matched_covariance(positions_, forces_, most_growth);
  if (!covariance.empty()) shape_.adopt(covariance);
  point_of_force_[0] = kUnknown;
  if (windows_.are_over()) {
    // Divergences this late mean a curvature that varies, which shorter steps follow better.
    const double caution = std::min(1 + 200 * window_divergences_ / positions_.count(), 5.0);
    tuner_.aim_at(1 - (1 - options_.target_acceptance) / caution);
  }
  positions_.clear();
  forces_.clear();
  window_divergences_ = 0;
  step_size_ = tuner_.best_length();
  find_step_size();
  tuner_.restart(step_size_);
}

void Hamiltonian::end_warmup() {
  if (options_.steps.adapts) step_size_ = tuner_.best_length();
  tally_ = {};
}

void Hamiltonian::archive(Archive& archive) {
  archive(block_, shape_, step_size_, tally_, tuner_, windows_, positions_, forces_);
  archive(current_.force, current_.evaluation.height, current_.evaluation.log_density);
  archive(point_of_force_, window_divergences_);
}

void Hamiltonian::report(Report& report) const {
  report.push_back({tally_, step_size_, shape_.factor()});
}

void Hamiltonian::leapfrog(Particle& particle, double step_size) {
  walker().resources.check();
  Site& site = particle.site;
  Vector& momentum = particle.momentum;
  const auto kick = [&] {
    for (std::size_t j = 0; j < momentum.size(); ++j) momentum[j] += step_size / 2 * site.force[j];
  };
  kick();
  shape_.displace(site.position.data(), step_size, momentum.data(), site.position.data());
  evaluate(site);
  kick();
  site.energy = kinetic_energy(momentum) - site.evaluation.height;
}

bool Hamiltonian::diverges(const Site& site, double first_energy) {
  constexpr double kDivergentError = 1000;
  if (site.energy - first_energy < kDivergentError) return false;
  ++walker().events.divergences;
  ++window_divergences_;
  return true;
}

void Hamiltonian::evaluate(Site& site) {
  site.evaluation = block_.evaluate(site.position.data(), site.force.data());
  if (site.evaluation.height > -kInfinity) shape_.whiten_gradient(site.force.data());
}

// The force from the last step still holds, unless another kernel has moved the walker.
void Hamiltonian::catch_up() {
  const double height = block_.enter();
  current_.position = block_.position();
  if (point_of_force_ == walker().x) return;
  evaluate(current_);
  block_.restore();
  current_.evaluation = {height, walker().log_density()};
  point_of_force_ = walker().x;
}

// Puts the particle at the current site with a fresh momentum.
void Hamiltonian::launch() {
  catch_up();
  for (double& p : particle_.momentum) p = walker().stream.normal();
  current_.energy = kinetic_energy(particle_.momentum) - current_.evaluation.height;
  particle_.site = current_;
}

// Doubles or halves the step size until one leapfrog step is about as likely to pass as to fail.
void Hamiltonian::find_step_size() {
  constexpr int kMaxChanges = 60;
  const auto passes = [this](double step_size) { return chance_of_step(step_size) > 0.8; };
  // An adapted shape has unit scale, where a longer step is unstable.
  const double longest = options_.adapts_shape() ? 1.5 : kInfinity;
  int changes = 0;
  for (; changes < kMaxChanges && 2 * step_size_ < longest && passes(2 * step_size_); ++changes) {
    step_size_ *= 2;
  }
  if (changes > 0) return;
  for (; changes < kMaxChanges && !passes(step_size_); ++changes) step_size_ /= 2;
}

}  // namespace buffon::mcmc
