// Distributions with finitely many values.
#pragma once

#include "draw/univariate.h"

namespace buffon::draw {

// Finds the bin of a uniform in about one step, by the guide table of Chen and Asau (1974).
class GuidedSearch {
 public:
  // The increasing right ends of the bins. The last stands for 1.
  explicit GuidedSearch(Numbers ends);

  // The first bin whose end is at least u, for u from 0 to 1.
  std::size_t find(double u) const {
    std::size_t bin = guide_[static_cast<std::size_t>(u * static_cast<double>(ends_.size()))];
    while (ends_[bin] < u) ++bin;
    return bin;
  }

  double start(std::size_t bin) const { return bin == 0 ? 0 : ends_[bin - 1]; }
  double end(std::size_t bin) const { return ends_[bin]; }

 private:
  Numbers ends_;
  Indices guide_;
};

class WeightTable {
 public:
  // The weights need not sum to 1, but one must be positive.
  WeightTable(Numbers values, const Numbers& log_weights);

  const Numbers& values() const { return values_; }

  double search(double u) const { return values_[search_.find(u)]; }

  // The table must outlive its samplers. The alias method is that of Walker (1977).
  Sampler search_sampler() const;
  Sampler alias_sampler() const;

 private:
  Numbers values_;
  Numbers probabilities_;
  GuidedSearch search_;
};

}  // namespace buffon::draw
