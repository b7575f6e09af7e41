// Reversible jump. See Green (1995), "Reversible jump Markov chain Monte Carlo computation and
// Bayesian model determination". The chain holds the model's number, from 1, then its parameters.
#include <algorithm>
#include <deque>

#include "linalg/dense.h"
#include "mcmc/kernel.h"

namespace buffon::mcmc {
namespace {

// One direction of a move, from parameters x with auxiliary draws u. Functions take x, then u.
struct Direction {
  explicit Direction(const Settings& settings)
      : model(settings.count("model") - 1),
        draw(settings.function("draw")),
        log_density(settings.function("log_density")),
        map(settings.function("map")),
        order(settings.indices("order")) {}

  std::size_t model;                // where it starts
  const UserFunction* draw;         // null if there is no u
  const UserFunction* log_density;  // null if there is no u
  const UserFunction* map;          // returns the x and u of the opposite direction
  Indices order;                    // the permutation that is used if `map` is null
};

struct Move {
  explicit Move(const Settings& settings)
      : forward(settings["forward"]),
        backward(settings["backward"]),
        log_jacobian(settings.function("log_jacobian")),
        weight(settings.number("weight")),
        label(settings.text("label")) {}

  Direction forward;
  Direction backward;
  const UserFunction* log_jacobian;  // of the forward map; if null, differences give it
  double weight;
  std::string label;
};

// The log of the absolute Jacobian determinant of a map, by central differences. Each step shrinks
// until the map is nearly linear over it, so a coordinate may have any scale.
double log_jacobian_by_differences(Target& map, Vector point) {
  constexpr int kMaxTrials = 8;
  constexpr double kLinearityTolerance = 1e-4;
  const std::size_t size = point.size();
  Vector jacobian(size * size);
  Vector centre(size);
  Vector above(size);
  Vector below(size);
  map.evaluate(point.data(), centre.data());
  for (std::size_t j = 0; j < size; ++j) {
    const double x = point[j];
    double step = 1e-5 * std::max(std::fabs(x), 0.01);
    bool is_linear = false;
    for (int trial = 0; trial < kMaxTrials && !is_linear; ++trial, step /= 30) {
      point[j] = x + step;
      map.evaluate(point.data(), above.data());
      point[j] = x - step;
      map.evaluate(point.data(), below.data());
      const double width = (x + step) - (x - step);
      double change = 0;
      double second_difference = 0;
      for (std::size_t i = 0; i < size; ++i) {
        jacobian[j * size + i] = (above[i] - below[i]) / width;
        change += std::fabs(above[i] - below[i]);
        second_difference += std::fabs((above[i] - centre[i]) + (below[i] - centre[i]));
      }
      is_linear = second_difference <= kLinearityTolerance * change;
    }
    point[j] = x;
  }
  return LuFactors().factorise(jacobian.data(), size).log_determinant().first;
}

class ReversibleJump final : public Kernel {
 public:
  ReversibleJump(ChainState& chain, const Settings& settings)
      : models_(settings["models"].items),
        moves_(settings["moves"].items.begin(), settings["moves"].items.end()),
        chain_(chain),
        exits_(models_.size()),
        cumulative_weights_(models_.size()),
        counts_(moves_.size()) {
    for (const Settings& model : models_) {
      log_priors_.push_back(model.number("log_prior"));
      densities_.push_back(read_density(model["density"]));
      states_.emplace_back(densities_.back(), chain.resources, chain.events);
      kernels_.push_back(make_kernel(states_.back(), model["kernel"]));
    }
    for (std::size_t m = 0; m < moves_.size(); ++m) {
      const Move& move = moves_[m];
      for (const Direction* direction : {&move.forward, &move.backward}) {
        Vector& weights = cumulative_weights_.at(direction->model);
        weights.push_back(move.weight + (weights.empty() ? 0 : weights.back()));
        exits_[direction->model].push_back({m, direction == &move.forward});
      }
    }
  }

  // A chain visits its models unevenly, so each model's kernel is tuned beforehand, on its own.
  void begin(std::size_t warmup) override {
    for (std::size_t k = 0; k < states_.size(); ++k) {
      states_[k].start_at(models_[k].numbers("start"));
      kernels_[k]->begin(warmup);
      for (std::size_t iteration = 1; iteration <= warmup; ++iteration) {
        chain_.resources.check();
        kernels_[k]->step();
        kernels_[k]->adapt(iteration);
      }
      kernels_[k]->end_warmup();
    }
    model_ = static_cast<std::size_t>(chain_.x[0]) - 1;
    Archive::require(model_ < states_.size());
  }

  void step() override {
    kernels_[model_]->step();
    const Exit exit = exits_[model_][choose_weighted(cumulative_weights_[model_], chain_.stream)];
    counts_[exit.move].add(jump(moves_[exit.move], exit.is_forward) ? 1 : 0);

    ChainState& state = states_[model_];
    chain_.x[0] = static_cast<double>(model_ + 1);
    std::fill(std::copy(state.x.begin(), state.x.end(), chain_.x.begin() + 1), chain_.x.end(),
              kNaN);
    chain_.set_log_target(state.log_target());
  }

  void end_warmup() override {
    for (AcceptanceCounts& counts : counts_) counts = {};
  }

  void archive(Archive& archive) override {
    archive(model_);
    Archive::require(model_ < states_.size());
    for (ChainState& state : states_) archive(state);
    for (const auto& kernel : kernels_) kernel->archive(archive);
    for (AcceptanceCounts& counts : counts_) archive(counts);
  }

  void report(Report& report) const override {
    for (const AcceptanceCounts& counts : counts_) report.push_back({counts});
  }

 private:
  struct Exit {
    std::size_t move;
    bool is_forward;
  };

  bool jump(const Move& move, bool is_forward) {
    const Direction& out = is_forward ? move.forward : move.backward;
    const Direction& back = is_forward ? move.backward : move.forward;
    ChainState& from = states_[out.model];
    ChainState& to = states_[back.model];
    const double leaving = from.log_target() + propose(move, out) + log_choice(out.model);

    std::copy_n(there_.begin(), to.x.size(), to.x.begin());
    for (std::size_t j = 0; j < to.x.size(); ++j) {
      if (!to.is_within_bounds(j)) return false;
    }
    const double log_density = to.x.empty() ? to.log_target() : to.evaluate();
    if (log_density == -kInfinity) return false;
    const double arriving = log_density + auxiliary_density(back, there_) + log_choice(back.model);
    if (arriving == -kInfinity) return false;
    const double jacobian = is_forward ? log_jacobian(move, here_) : -log_jacobian(move, there_);
    if (std::isnan(arriving) || !std::isfinite(jacobian)) {
      fail(move, "has a density of NaN or a Jacobian that is zero or not finite.");
    }
    if (!accepts(arriving - leaving + jacobian, chain_.stream)) return false;
    to.set_log_target(log_density);
    model_ = back.model;
    return true;
  }

  // Fills `here_` with (x, u) and `there_` with its image. Returns the log density of u.
  double propose(const Move& move, const Direction& direction) {
    const Vector& x = states_[direction.model].x;
    here_ = x;
    if (direction.draw != nullptr) {
      here_.resize(x.size() + direction.draw->outputs());
      target(direction.draw).evaluate(here_.data(), &here_[x.size()]);
    }
    there_.resize(here_.size());
    if (direction.map != nullptr) {
      target(direction.map).evaluate(here_.data(), there_.data());
    } else {
      for (std::size_t j = 0; j < there_.size(); ++j) there_[j] = here_.at(direction.order.at(j));
    }
    const double log_density = auxiliary_density(direction, here_);
    if (!(log_density > -kInfinity)) fail(move, "has no positive density at its own draw.");
    return log_density;
  }

  double auxiliary_density(const Direction& direction, const Vector& point) {
    return direction.log_density == nullptr ? 0 : target(direction.log_density).value(point.data());
  }

  // The log of the model's prior times the probability of choosing one of its moves. The move's own
  // weight is left out, because it is the same in both directions.
  double log_choice(std::size_t model) const {
    return log_priors_[model] - std::log(cumulative_weights_[model].back());
  }

  double log_jacobian(const Move& move, const Vector& point) {
    if (move.log_jacobian != nullptr) return target(move.log_jacobian).value(point.data());
    if (move.forward.map == nullptr) return 0;
    return log_jacobian_by_differences(target(move.forward.map), point);
  }

  Target& target(const UserFunction* function) { return *chain_.resources.target(function); }

  [[noreturn]] void fail(const Move& move, const char* problem) const {
    throw Failure("bad_draw", "The move " + move.label + " " + problem, here_);
  }

  const std::vector<Settings>& models_;
  std::vector<Move> moves_;
  Vector log_priors_;
  std::deque<Density> densities_;
  ChainState& chain_;
  std::deque<ChainState> states_;
  std::vector<std::unique_ptr<Kernel>> kernels_;
  std::vector<std::vector<Exit>> exits_;
  std::vector<Vector> cumulative_weights_;
  std::vector<AcceptanceCounts> counts_;
  std::size_t model_ = 0;
  Vector here_;
  Vector there_;
};

const Registration<ReversibleJump> kReversibleJump("jump");

}  // namespace
}  // namespace buffon::mcmc
