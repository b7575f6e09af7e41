// The No-U-Turn sampler of Hoffman and Gelman (2014), with the multinomial choice and the criterion
// of Betancourt (2017), "A conceptual introduction to Hamiltonian Monte Carlo".
//
// A trajectory that leaves the support is cut short on that side only, as if all later points there
// had no weight and no momentum. The tree is still the same from each of its points, so the kernel
// is invariant. Unlike a divergence, this keeps the points before the boundary.
#include <algorithm>
#include <utility>

#include "mcmc/hamiltonian.h"

namespace buffon::mcmc {
namespace {

// A segment of a trajectory. `first` and `last` are the momenta at its ends, in the order of
// simulation, and `total` is the sum of all its momenta.
struct Tree {
  explicit Tree(std::size_t size) : choice(size), first(size), last(size), total(size) {}

  void reset(const PhasePoint& phase, double leaf_weight) {
    choice = phase.point;
    for (std::size_t j = 0; j < total.size(); ++j) {
      first[j] = last[j] = total[j] = phase.momentum[j];
    }
    weight = leaf_weight;
    is_empty = false;
  }

  // Appends `next`, and returns false if the result makes a U-turn. Each half is also tested with
  // one point of the other, because the plain test misses a trajectory of one full period.
  bool extend(Tree& next) {
    double products[6] = {};
    for (std::size_t j = 0; j < total.size(); ++j) {
      const double whole = total[j] + next.total[j];
      const double early = total[j] + next.first[j];
      const double late = last[j] + next.total[j];
      products[0] += whole * first[j];
      products[1] += whole * next.last[j];
      products[2] += early * first[j];
      products[3] += early * next.first[j];
      products[4] += late * last[j];
      products[5] += late * next.last[j];
      total[j] = whole;
    }
    last.swap(next.last);
    weight += next.weight;
    return std::all_of(products, products + 6, [](double product) { return product > 0; });
  }

  TrajectoryPoint choice;
  Vector first;
  Vector last;
  Vector total;
  double weight = 0;     // relative to the start of the trajectory
  bool is_empty = true;  // if it lies outside the support
};

class Nuts final : public Hamiltonian {
 public:
  Nuts(ChainState& state, const Settings& settings)
      : Hamiltonian(state, settings),
        stream_(state.stream),
        max_depth_(settings.count("max_depth")),
        other_end_(dimension()),
        whole_(dimension()),
        subtrees_(max_depth_, Tree(dimension())) {}

 private:
  double simulate_trajectory(PhasePoint& end, TrajectoryPoint& current) override {
    constexpr std::size_t kEarlyDepth = 7;
    const std::size_t max_depth = is_early() ? std::min(max_depth_, kEarlyDepth) : max_depth_;
    first_energy_ = current.energy;
    leaves_ = acceptance_sum_ = 0;
    other_end_ = end;
    whole_.reset(end, 1);
    step_ = step_size();

    std::size_t depth = 0;
    for (; depth < max_depth; ++depth) {
      if (stream_.uniform() < 0.5) {
        std::swap(end, other_end_);
        whole_.first.swap(whole_.last);
        step_ = -step_;
      }
      Tree& next = subtrees_[depth];
      if (!grow(end, depth, next)) break;
      if (!end.is_inside() && !other_end_.is_inside() && next.is_empty) break;
      if (next.is_empty) continue;
      // Favouring the new half moves the chain further.
      if (stream_.uniform() * whole_.weight < next.weight) std::swap(current, next.choice);
      if (!whole_.extend(next)) break;
    }
    if (depth == max_depth && end.is_inside() && other_end_.is_inside())
      ++state().events.max_depth_hits;
    return acceptance_sum_ / leaves_;
  }

  // Takes 2^depth steps from `end`. Returns false if they turn back or diverge on the way.
  bool grow(PhasePoint& end, std::size_t depth, Tree& tree) {
    tree.is_empty = true;
    if (!end.is_inside()) return true;
    if (depth == 0) return grow_leaf(end, tree);
    Tree& next = subtrees_[depth - 1];
    if (!grow(end, depth - 1, tree) || !grow(end, depth - 1, next)) return false;
    if (next.is_empty) return true;
    const bool continues = tree.extend(next);
    if (stream_.uniform() * tree.weight < next.weight) std::swap(tree.choice, next.choice);
    return continues;
  }

  bool grow_leaf(PhasePoint& end, Tree& leaf) {
    // In equilibrium the energy falls this much with probability exp(-500). So capping the log
    // weight is harmless, and weights need not be kept as logs.
    constexpr double kMaxLogWeight = 500;
    // If leaving the support counted as a whole rejection, the tuned steps would be far too short.
    constexpr double kBoundaryPenalty = 0.25;
    leapfrog(end, step_);
    if (!end.is_inside()) {
      leaves_ += kBoundaryPenalty;
      return true;
    }
    ++leaves_;
    if (diverges(end.point, first_energy_)) return false;
    leaf.reset(end, std::exp(std::min(first_energy_ - end.point.energy, kMaxLogWeight)));
    acceptance_sum_ += std::min(leaf.weight, 1.0);
    return true;
  }

  Stream& stream_;
  std::size_t max_depth_;
  PhasePoint other_end_;
  Tree whole_;
  std::vector<Tree> subtrees_;  // one for the later half of a tree of each depth
  double step_ = 0;
  double first_energy_ = 0;
  double leaves_ = 0;
  double acceptance_sum_ = 0;
};

const Registration<Nuts> kNuts("nuts");

}  // namespace
}  // namespace buffon::mcmc
