#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "diagnose/chains.h"

namespace buffon {

// Autocovariances averaged over chains, computed on demand. The first few lags are summed directly,
// because a chain that mixes well needs no more. The rest come from a fast Fourier transform.
class Autocovariance {
 public:
  // Two complex numbers, so that one transform serves four real chains.
  struct ComplexPair {
    TwoLanes real;
    TwoLanes imaginary;
  };

  // Switches to other chains and reuses the memory. Chain c is measured from centres[c].
  void reset(const Chains& chains, const std::vector<double>& centres);

  // The divisor is the length of a chain at every lag. `lag` must be less than that length.
  double at(std::size_t lag) {
    if (lag >= known_.size()) extend_to(lag);
    return known_[lag];
  }

 private:
  void extend_to(std::size_t lag);
  void extend_by_transform(std::size_t lag);
  void invert_power(std::size_t lags);
  void prepare_transform(std::size_t size);
  void load_four_chains(std::size_t first, std::size_t size);
  void transform(ComplexPair* points, std::size_t size) const;

  std::size_t length_ = 0;
  std::size_t count_ = 0;  // the number of chains in centred_
  double draws_ = 0;       // the number of draws in all chains
  std::vector<double> centred_;
  std::vector<double> known_;  // the autocovariances found so far, by lag
  std::vector<ComplexPair> points_;
  std::vector<double> power_;
  // For a transform of size n, its roots of unity start at n / 2 and their cubes at n / 4.
  std::vector<std::complex<double>> roots_{0.0, 1.0};
  std::vector<std::complex<double>> cubes_{0.0};
  std::vector<std::size_t> reversed_;  // each index with its bits in reverse order
};

}  // namespace buffon
