#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "diagnose/chains.h"

namespace buffon {

// Autocovariances averaged over chains, worked out as they are asked for: the first few directly,
// since a good chain needs no more, and the rest by Fourier transform, in n log n time.
class Autocovariance {
 public:
  // Two complex numbers, so that one transform serves four real chains.
  struct Point {
    TwoLanes real;
    TwoLanes imaginary;
  };

  // Starts on other chains, each about its own centre, and keeps the memory.
  void reset(const Chains& chains, const std::vector<double>& centres);

  // The divisor is the chains' length, which `lag` must be less than.
  double at(std::size_t lag) {
    if (lag >= known_.size()) extend_to(lag);
    return known_[lag];
  }

 private:
  Chains centred() const { return {centred_.data(), length_, count_}; }
  void extend_to(std::size_t lag);
  void extend_by_transform(std::size_t lag);
  void invert_power(std::size_t lags);
  void prepare_transform(std::size_t size);
  void load_four_chains(std::size_t first, std::size_t size);
  void transform(Point* points, std::size_t size) const;

  std::size_t length_ = 0;
  std::size_t count_ = 0;  // of the chains that are kept
  double draws_ = 0;       // in all chains
  std::vector<double> centred_;
  std::vector<double> known_;
  std::vector<Point> points_;
  std::vector<double> power_;
  // For a transform of size n, its roots of unity start at n / 2 and their cubes at n / 4.
  std::vector<std::complex<double>> roots_{0.0, 1.0};
  std::vector<std::complex<double>> cubes_{0.0};
  std::vector<std::size_t> reversed_;  // each index with its bits in reverse order
};

}  // namespace buffon
