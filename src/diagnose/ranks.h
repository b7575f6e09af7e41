// Quantiles and rank normalisation, all from one sort.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "diagnose/chains.h"

namespace buffon {

// Blom's normal scores for every whole and half rank, computed once for all variables.
class NormalScores {
 public:
  NormalScores(std::size_t draws, double (*normal_quantile)(double));

  // The score of the mean rank of the tied draws at positions `begin` to `end - 1`, counted from 0.
  double of_tied(std::size_t begin, std::size_t end) const {
    const std::size_t index = begin + end - 1;
    return index < lower_.size() ? lower_[index] : -lower_[2 * (lower_.size() - 1) - index];
  }

 private:
  std::vector<double> lower_;  // up to the middle rank; the rest mirror them
};

class Ranks {
 public:
  // `standardised` holds the same draws, shifted and scaled to fit the range of a float.
  void sort(const Chains& draws, const double* standardised);

  // R's default definition, type 7.
  double quantile(double probability) const;

  // Both write a normal score at the position of each draw, ranking only the draws that
  // Chains::halves() keeps. The folded version ranks the distances from the median.
  void normalise(const NormalScores& scores, double* result) const;
  void normalise_folded(const NormalScores& scores, double* result);

 private:
  struct Draw {
    double value;
    std::size_t position;
  };

  void sort_keys();
  void write_scores(const std::vector<Draw>& sorted, const NormalScores& scores,
                    double* result) const;

  std::size_t length_ = 0;
  std::vector<std::uint64_t> keys_;  // coarse_key() in the upper half, the position in the lower
  std::vector<std::uint64_t> spare_keys_;
  std::vector<Draw> sorted_;
  std::vector<Draw> folded_;
};

}  // namespace buffon
