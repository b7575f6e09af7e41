// The No-U-Turn sampler of Hoffman and Gelman (2014), with the multinomial choice and the criterion
// of Betancourt (2017), "A conceptual introduction to Hamiltonian Monte Carlo".
//
// A trajectory that leaves the support is cut short on that side only, as if all later points there
// had no weight and no momentum. The tree is then still the same from each of its points, so the
// kernel is invariant, and it keeps the points up to the wall that a divergence would throw away.
#include <algorithm>
#include <utility>

#include "mcmc/hamiltonian.h"

namespace buffon::mcmc {
namespace {

// A stretch of a trajectory, with its ends in the order of their making.
struct Tree {
  explicit Tree(std::size_t size) : choice(size), first(size), last(size), total(size) {}

  void reset(const Particle& particle, double leaf_weight) {
    choice = particle.site;
    for (std::size_t j = 0; j < total.size(); ++j) {
      first[j] = last[j] = total[j] = particle.momentum[j];
    }
    weight = leaf_weight;
    is_empty = false;
  }

  // Joins `next` on, and returns whether the whole goes on without a U-turn. Each half is also
  // tested with one point of the other, since a trajectory of a full period passes the plain test.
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

  Site choice;
  Vector first;  // momenta
  Vector last;
  Vector total;
  double weight = 0;     // relative to the start of the trajectory
  bool is_empty = true;  // beyond a wall
};

class Nuts final : public Hamiltonian {
 public:
  Nuts(Walker& walker, const HamiltonianOptions& options, std::size_t max_depth)
      : Hamiltonian(walker, options),
        stream_(walker.stream),
        max_depth_(max_depth),
        other_end_(size()),
        whole_(size()),
        spares_(max_depth, Tree(size())) {}

 private:
  double travel(Particle& end, Site& current) override {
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
      Tree& next = spares_[depth];
      if (!grow(end, depth, next)) break;
      if (!end.is_inside() && !other_end_.is_inside() && next.is_empty) break;
      if (next.is_empty) continue;
      // Favouring the new half moves the chain further.
      if (stream_.uniform() * whole_.weight < next.weight) std::swap(current, next.choice);
      if (!whole_.extend(next)) break;
    }
    if (depth == max_depth && end.is_inside() && other_end_.is_inside())
      ++walker().events.max_depth_hits;
    return acceptance_sum_ / leaves_;
  }

  // Takes 2^depth steps from `end`. Returns false if they turn back or diverge on the way.
  bool grow(Particle& end, std::size_t depth, Tree& tree) {
    tree.is_empty = true;
    if (!end.is_inside()) return true;
    if (depth == 0) return grow_leaf(end, tree);
    Tree& next = spares_[depth - 1];
    if (!grow(end, depth - 1, tree) || !grow(end, depth - 1, next)) return false;
    if (next.is_empty) return true;
    const bool goes_on = tree.extend(next);
    if (stream_.uniform() * tree.weight < next.weight) std::swap(tree.choice, next.choice);
    return goes_on;
  }

  bool grow_leaf(Particle& end, Tree& leaf) {
    // A chain in equilibrium gains this much with probability exp(-500), so weights need no logs.
    constexpr double kLargestGain = 500;
    // Counted as a whole rejection, a wall would make the steps far shorter than they need be.
    constexpr double kWallPenalty = 0.25;
    leapfrog(end, step_);
    if (!end.is_inside()) {
      leaves_ += kWallPenalty;
      return true;
    }
    ++leaves_;
    if (diverges(end.site, first_energy_)) return false;
    leaf.reset(end, std::exp(std::min(first_energy_ - end.site.energy, kLargestGain)));
    acceptance_sum_ += std::min(leaf.weight, 1.0);
    return true;
  }

  Stream& stream_;
  std::size_t max_depth_;
  Particle other_end_;
  Tree whole_;
  std::vector<Tree> spares_;  // one for the later half of a tree of each depth
  double step_ = 0;
  double first_energy_ = 0;
  double leaves_ = 0;
  double acceptance_sum_ = 0;
};

}  // namespace

KernelMaker nuts(const HamiltonianOptions& options, std::size_t max_depth) {
  return maker_of<Nuts>(options, max_depth);
}

}  // namespace buffon::mcmc
