// The draws of one variable, and the sums that every diagnostic takes over them.
#pragma once

#include <cstddef>
#include <cstring>
#include <vector>

namespace buffon {

// Thrown by a diagnostic that has no value on these draws.
struct Undefined {
  const char* code;                    // a name in UNDEFINED_REASONS, in R/chain-undefined.R
  std::vector<std::size_t> numbers{};  // the stuck chains, or the length that a chain needs
};

// A view of equally long chains that are stored one after another.
class Chains {
 public:
  Chains(const double* draws, std::size_t length, std::size_t count)
      : draws_(draws), stride_(length), length_(length), count_(count) {}

  // Splits each chain in two. A chain of odd length loses its middle draw.
  Chains halves() const {
    Chains split = *this;
    split.length_ = length_ / 2;
    split.count_ = 2 * count_;
    split.is_split_ = true;
    return split;
  }

  const double* operator[](std::size_t chain) const {
    if (!is_split_) return draws_ + chain * stride_;
    return draws_ + chain / 2 * stride_ + chain % 2 * (stride_ - length_);
  }

  std::size_t length() const { return length_; }
  std::size_t count() const { return count_; }
  std::size_t size() const { return length_ * count_; }

 private:
  const double* draws_;
  std::size_t stride_;
  std::size_t length_;
  std::size_t count_;
  bool is_split_ = false;
};

// The widest SIMD vector that every platform has.
using TwoLanes = double __attribute__((vector_size(2 * sizeof(double))));

// The sum of term(x[i], y[i]), where `term` must accept both double and TwoLanes. Four independent
// partial sums let the processor overlap the additions.
template <typename Term>
double sum_over(const double* x, const double* y, std::size_t n, Term term) {
  const auto terms_at = [&](std::size_t i) {
    TwoLanes left, right;
    std::memcpy(&left, x + i, sizeof left);
    std::memcpy(&right, y + i, sizeof right);
    return term(left, right);
  };
  TwoLanes a{}, b{}, c{}, d{};
  std::size_t i = 0;
  for (; i + 8 <= n; i += 8) {
    a += terms_at(i);
    b += terms_at(i + 2);
    c += terms_at(i + 4);
    d += terms_at(i + 6);
  }
  a += b + c + d;
  double sum = a[0] + a[1];
  for (; i < n; ++i) sum += term(x[i], y[i]);
  return sum;
}

inline double mean_of(const double* x, std::size_t n) {
  return sum_over(x, x, n, [](auto value, auto) { return value; }) / static_cast<double>(n);
}

inline double variance_of(const double* x, std::size_t n) {
  const double mean = mean_of(x, n);
  const auto square = [mean](auto value, auto) { return (value - mean) * (value - mean); };
  return sum_over(x, x, n, square) / static_cast<double>(n - 1);
}

inline std::vector<double> chain_means(const Chains& chains) {
  std::vector<double> means(chains.count());
  for (std::size_t c = 0; c < means.size(); ++c) means[c] = mean_of(chains[c], chains.length());
  return means;
}

}  // namespace buffon
