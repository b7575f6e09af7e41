#include "mcmc/jump.h"

#include <algorithm>
#include <deque>

#include "linalg/dense.h"

namespace buffon::mcmc {
namespace {

// log |det| of a map's Jacobian by central differences. A step shrinks until the map is straight
// over it, so a coordinate may have any scale.
double log_jacobian_by_differences(Target& map, Vector point) {
  constexpr int kMaxTrials = 8;
  constexpr double kStraight = 1e-4;
  const std::size_t size = point.size();
  Vector jacobian(size * size);
  Vector centre(size);
  Vector above(size);
  Vector below(size);
  map.evaluate(point.data(), centre.data());
  for (std::size_t j = 0; j < size; ++j) {
    const double x = point[j];
    double step = 1e-5 * std::max(std::fabs(x), 0.01);
    bool is_straight = false;
    for (int trial = 0; trial < kMaxTrials && !is_straight; ++trial, step /= 30) {
      point[j] = x + step;
      map.evaluate(point.data(), above.data());
      point[j] = x - step;
      map.evaluate(point.data(), below.data());
      const double width = (x + step) - (x - step);
      double change = 0;
      double bend = 0;
      for (std::size_t i = 0; i < size; ++i) {
        jacobian[j * size + i] = (above[i] - below[i]) / width;
        change += std::fabs(above[i] - below[i]);
        bend += std::fabs((above[i] - centre[i]) + (below[i] - centre[i]));
      }
      is_straight = bend <= kStraight * change;
    }
    point[j] = x;
  }
  Indices pivots(size);
  if (factorise_lu(jacobian.data(), size, pivots.data()) == 0) return -kInfinity;
  double sum = 0;
  for (std::size_t j = 0; j < size; ++j) sum += std::log(std::fabs(jacobian[j * size + j]));
  return sum;
}

class ReversibleJump final : public Kernel {
 public:
  ReversibleJump(Walker& chain, const JumpOptions& options)
      : options_(options),
        chain_(chain),
        exits_(options.models.size()),
        cumulative_weights_(options.models.size()),
        tallies_(options.moves.size()) {
    for (const Model& model : options.models) {
      walkers_.emplace_back(model.density, chain.resources, chain.events);
      kernels_.push_back(model.kernel(walkers_.back()));
    }
    for (std::size_t m = 0; m < options.moves.size(); ++m) {
      const Move& move = options.moves[m];
      for (const Passage* passage : {&move.forward, &move.backward}) {
        Vector& weights = cumulative_weights_.at(passage->model);
        weights.push_back(move.weight + (weights.empty() ? 0 : weights.back()));
        exits_[passage->model].push_back({m, passage == &move.forward});
      }
    }
  }

  // A chain visits its models unevenly, so each model's kernel is tuned beforehand, on its own.
  void begin(std::size_t warmup) override {
    for (std::size_t k = 0; k < walkers_.size(); ++k) {
      walkers_[k].start_at(options_.models[k].start);
      warm_up(*kernels_[k], walkers_[k], warmup);
    }
    model_ = static_cast<std::size_t>(chain_.x[0]) - 1;
    Archive::require(model_ < walkers_.size());
  }

  void step() override {
    kernels_[model_]->step();
    const Exit exit = exits_[model_][choose_weighted(cumulative_weights_[model_], chain_.stream)];
    tallies_[exit.move].add(jump(options_.moves[exit.move], exit.is_forward) ? 1 : 0);

    Walker& walker = walkers_[model_];
    chain_.x[0] = static_cast<double>(model_ + 1);
    std::fill(std::copy(walker.x.begin(), walker.x.end(), chain_.x.begin() + 1), chain_.x.end(),
              kUnknown);
    chain_.settle(walker.log_density());
  }

  void end_warmup() override {
    for (Tally& tally : tallies_) tally = {};
  }

  void archive(Archive& archive) override {
    archive(model_);
    Archive::require(model_ < walkers_.size());
    for (Walker& walker : walkers_) archive(walker);
    for (const auto& kernel : kernels_) kernel->archive(archive);
    for (Tally& tally : tallies_) archive(tally);
  }

  void report(Report& report) const override {
    for (const Tally& tally : tallies_) report.push_back({tally});
  }

 private:
  struct Exit {
    std::size_t move;
    bool is_forward;
  };

  bool jump(const Move& move, bool is_forward) {
    const Passage& out = is_forward ? move.forward : move.backward;
    const Passage& back = is_forward ? move.backward : move.forward;
    Walker& from = walkers_[out.model];
    Walker& to = walkers_[back.model];
    const double leaving = from.log_density() + propose(move, out) + log_choice(out.model);

    std::copy_n(there_.begin(), to.x.size(), to.x.begin());
    for (std::size_t j = 0; j < to.x.size(); ++j) {
      if (!to.is_within_bounds(j)) return false;
    }
    const double log_density = to.x.empty() ? to.log_density() : to.evaluate();
    if (log_density == -kInfinity) return false;
    const double arriving = log_density + auxiliary_density(back, there_) + log_choice(back.model);
    if (arriving == -kInfinity) return false;
    const double jacobian = is_forward ? log_jacobian(move, here_) : -log_jacobian(move, there_);
    if (std::isnan(arriving) || !std::isfinite(jacobian)) {
      fail(move, "has a density of NaN or a Jacobian that is zero or not finite at");
    }
    if (!accepts(arriving - leaving + jacobian, chain_.stream)) return false;
    to.settle(log_density);
    model_ = back.model;
    return true;
  }

  // Fills `here_` with (x, u) and `there_` with its image. Returns the log density of u.
  double propose(const Move& move, const Passage& passage) {
    const Vector& x = walkers_[passage.model].x;
    here_ = x;
    if (passage.draw != nullptr) {
      here_.resize(x.size() + passage.draw->outputs());
      target(passage.draw).evaluate(here_.data(), &here_[x.size()]);
    }
    there_.resize(here_.size());
    if (passage.map != nullptr) {
      target(passage.map).evaluate(here_.data(), there_.data());
    } else {
      for (std::size_t j = 0; j < there_.size(); ++j) there_[j] = here_.at(passage.order.at(j));
    }
    const double log_density = auxiliary_density(passage, here_);
    if (!(log_density > -kInfinity)) fail(move, "has no positive density at its own draw");
    return log_density;
  }

  double auxiliary_density(const Passage& passage, const Vector& point) {
    return passage.log_density == nullptr ? 0 : target(passage.log_density).value(point.data());
  }

  // The model's prior, and the chance of any one of its moves apart from the move's own weight.
  double log_choice(std::size_t model) const {
    return options_.models[model].log_prior - std::log(cumulative_weights_[model].back());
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

  const JumpOptions& options_;
  Walker& chain_;
  std::deque<Walker> walkers_;
  std::vector<std::unique_ptr<Kernel>> kernels_;
  std::vector<std::vector<Exit>> exits_;
  std::vector<Vector> cumulative_weights_;
  std::vector<Tally> tallies_;
  std::size_t model_ = 0;
  Vector here_;
  Vector there_;
};

}  // namespace

KernelMaker reversible_jump(const JumpOptions& options) {
  return maker_of<ReversibleJump>(options);
}

}  // namespace buffon::mcmc
