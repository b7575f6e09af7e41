// Samples an Ising model with any couplings. The field acts through bonds to an extra "ghost" spin,
// so clusters need no correction for it. A site's true spin is its own times the ghost's.
#include <algorithm>
#include <numeric>

#include "models/ising.h"

namespace buffon::models {
namespace {

// Calls `use(bond)` for each bond, including those of the ghost.
template <typename Use>
void for_each_bond(const Ising& model, Use use) {
  const auto sites = static_cast<std::uint32_t>(model.spins.size());
  for (const Bond& bond : model.bonds) use(bond);
  for (std::uint32_t site = 0; site < sites; ++site) {
    std::size_t stride = 1;
    for (const std::size_t side : model.sides) {
      const std::size_t next =
          site + stride - (site / stride % side == side - 1 ? side * stride : 0);
      use(Bond{site, static_cast<std::uint32_t>(next), model.coupling});
      stride *= side;
    }
    const double field = model.field[model.field.size() > 1 ? site : 0];
    if (field != 0) use(Bond{site, sites, field});
  }
}

class GraphSampler final : public SpinSampler {
 public:
  GraphSampler(const Ising& model, Stream stream, Worker& worker)
      : model_(model),
        stream_(stream),
        worker_(worker),
        sites_(model.spins.size()),
        spins_(model.spins.begin(), model.spins.end()),
        starts_(sites_ + 2) {
    spins_.push_back(1);
    for_each_bond(model, [&](const Bond& bond) {
      ++starts_[bond.first];
      ++starts_[bond.second];
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    others_.resize(starts_.back());
    couplings_.resize(starts_.back());
    for_each_bond(model, [&](const Bond& bond) {
      link(bond.first, bond.second, bond.coupling);
      link(bond.second, bond.first, bond.coupling);
    });
  }

  void sweep(bool is_warmup) override {
    if (model_.method != Ising::Method::kWolff) {
      for (std::size_t site = 0; site < sites_; ++site) update(site);
    } else if (is_warmup) {
      flip_and_tune();
    } else {
      // The number of clusters is fixed, because stopping by their sizes would bias the draws. It
      // is odd, because an even number of single flips never changes the parity of the sum.
      const std::size_t clusters = static_cast<std::size_t>(clusters_in_sweep_) | 1;
      for (std::size_t i = 0; i < clusters; ++i) flip_cluster();
    }
  }

  Totals totals() const override {
    double twice_energy = 0;
    for (std::size_t site = 0; site <= sites_; ++site)
      twice_energy -= spins_[site] * local_field(site);
    const int sum = std::accumulate(spins_.begin(), spins_.end() - 1, 0);
    return {static_cast<double>(sum * spins_.back()), twice_energy / 2};
  }

  std::vector<int> spins() const override {
    std::vector<int> spins(sites_);
    for (std::size_t site = 0; site < sites_; ++site) spins[site] = spins_[site] * spins_.back();
    return spins;
  }

 private:
  void link(std::uint32_t site, std::uint32_t other, double coupling) {
    const std::size_t place = --starts_[site];
    others_[place] = other;
    couplings_[place] = coupling;
  }

  double local_field(std::size_t site) const {
    double sum = 0;
    for (std::size_t k = starts_[site]; k < starts_[site + 1]; ++k) {
      sum += couplings_[k] * spins_[others_[k]];
    }
    return sum;
  }

  void update(std::size_t site) {
    const double ratio = std::exp(-2 * (model_.beta * spins_[site] * local_field(site)));
    const double probability = model_.method == Ising::Method::kGibbs
                                   ? 1 - 1 / (1 + ratio)
                                   : kProposalProbability * std::min(ratio, 1.0);
    if (stream_.uniform() < probability) flip(site);
  }

  void flip(std::size_t site) { spins_[site] = static_cast<std::int16_t>(-spins_[site]); }

  // Wolff (1989), "Collective Monte Carlo updating for spin systems". Returns the cluster's size.
  std::size_t flip_cluster() {
    const auto seed = static_cast<std::uint32_t>(stream_.uniform() * static_cast<double>(sites_));
    in_cluster_.resize(sites_ + 1);
    cluster_.assign(1, seed);
    in_cluster_[seed] = 1;
    for (std::size_t next = 0; next < cluster_.size(); ++next) {
      if (++visits_ % 16384 == 0) worker_.check();
      const std::uint32_t site = cluster_[next];
      for (std::size_t k = starts_[site]; k < starts_[site + 1]; ++k) {
        const std::uint32_t other = others_[k];
        const double strength = 2 * (model_.beta * couplings_[k]) * (spins_[site] * spins_[other]);
        if (in_cluster_[other] != 0 || strength <= 0 || stream_.exponential() >= strength) continue;
        in_cluster_[other] = 1;
        cluster_.push_back(other);
      }
    }
    for (const std::uint32_t site : cluster_) {
      flip(site);
      in_cluster_[site] = 0;
    }
    return cluster_.size();
  }

  // Flips about as many spins as there are sites, and averages the number of clusters needed.
  void flip_and_tune() {
    constexpr double kDecay = 0.75;
    double clusters = 0;
    for (std::size_t flipped = 0; flipped < sites_; ++clusters) flipped += flip_cluster();
    clusters_in_sweep_ = kDecay * clusters_in_sweep_ + (1 - kDecay) * clusters;
  }

  const Ising& model_;
  Stream stream_;
  Worker& worker_;
  std::size_t sites_;
  std::vector<std::int16_t> spins_;
  std::vector<std::size_t> starts_;  // where each site's bonds start in others_ and couplings_
  std::vector<std::uint32_t> others_;
  std::vector<double> couplings_;
  std::vector<std::uint32_t> cluster_;
  std::vector<std::uint16_t> in_cluster_;
  std::size_t visits_ = 0;
  double clusters_in_sweep_ = 1;
};

}  // namespace

std::unique_ptr<SpinSampler> graph_sampler(const Ising& model, Stream stream, Worker& worker) {
  return std::make_unique<GraphSampler>(model, stream, worker);
}

}  // namespace buffon::models
