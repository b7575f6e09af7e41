#include "diagnose/autocovariance.h"

#include <algorithm>

#include "math/numbers.h"

namespace buffon {
namespace {

// A Fourier transform costs about as much as summing this many lags directly.
constexpr std::size_t kDirectLags = 40;

using ComplexPair = Autocovariance::ComplexPair;

inline ComplexPair rotated(const ComplexPair& x, const std::complex<double>& root) {
  return {x.real * root.real() - x.imaginary * root.imag(),
          x.real * root.imag() + x.imaginary * root.real()};
}

inline void transform_two(ComplexPair& a, ComplexPair& b) {
  const ComplexPair gap{a.real - b.real, a.imaginary - b.imaginary};
  a = {a.real + b.real, a.imaginary + b.imaginary};
  b = gap;
}

inline void transform_four(ComplexPair& a, ComplexPair& b, ComplexPair& c, ComplexPair& d) {
  transform_two(a, c);
  transform_two(b, d);
  d = {d.imaginary, -d.real};
  transform_two(a, b);
  transform_two(c, d);
}

}  // namespace

void Autocovariance::reset(const Chains& chains, const std::vector<double>& centres) {
  length_ = chains.length();
  draws_ = static_cast<double>(chains.size());
  centred_.resize(chains.size());
  count_ = 0;
  for (std::size_t c = 0; c < chains.count(); ++c) {
    double* const chain = centred_.data() + count_ * length_;
    std::transform(chains[c], chains[c] + length_, chain,
                   [centre = centres[c]](double x) { return x - centre; });
    // Drop a chain of zeros, which adds nothing. The indicator of a tail is often such a chain.
    count_ += std::any_of(chain, chain + length_, [](double x) { return x != 0; });
  }
  known_.clear();
}

void Autocovariance::extend_to(std::size_t lag) {
  // If the correlation is still high at lag 6, more than kDirectLags lags will be needed.
  const bool is_persistent = known_.size() > 6 && known_[6] > 0.3 * known_[0];
  if (lag >= kDirectLags || is_persistent) return extend_by_transform(lag);
  const Chains chains(centred_.data(), length_, count_);
  for (std::size_t next = known_.size(); next <= lag; ++next) {
    double sum = 0;
    for (std::size_t c = 0; c < count_; ++c) {
      sum += sum_over(chains[c], chains[c] + next, length_ - next,
                      [](auto x, auto y) { return x * y; });
    }
    known_.push_back(sum / draws_);
  }
}

// Two real chains a and b are transformed as a + ib, because the real part of its autocovariance is
// the sum of theirs. The zero padding keeps the lags up to its own length from wrapping around.
void Autocovariance::extend_by_transform(std::size_t lag) {
  std::size_t size = 8;
  while (size < length_ + std::max(lag, length_ / 8)) size *= 2;
  prepare_transform(size);
  points_.resize(size);
  power_.assign(size, 0);
  for (std::size_t first = 0; first < count_; first += 4) {
    load_four_chains(first, size);
    transform(points_.data(), size);
    for (std::size_t i = 0; i < size; ++i) {
      const auto& [real, imaginary] = points_[i];
      const TwoLanes power = real * real + imaginary * imaginary;
      power_[i] += power[0] + power[1];
    }
  }
  invert_power(std::min(length_, size - length_ + 1));
}

// The even frequencies go in one lane and the odd ones in the other, which halves the transform.
void Autocovariance::invert_power(std::size_t lags) {
  const std::size_t size = power_.size(), half = size / 2;
  for (std::size_t i = 0; i < half; ++i) {
    const std::size_t even = reversed_[2 * i];
    points_[i] = {TwoLanes{power_[even], power_[even + half]}, TwoLanes{}};
  }
  transform(points_.data(), half);
  const double factor = 1 / (static_cast<double>(size) * draws_);
  for (std::size_t lag = known_.size(); lag < lags; ++lag) {
    const ComplexPair& sums = points_[reversed_[2 * lag]];
    const std::complex<double> root = roots_[half + lag];
    const double odd = sums.real[1] * root.real() - sums.imaginary[1] * root.imag();
    known_.push_back((sums.real[0] + odd) * factor);
  }
}

void Autocovariance::prepare_transform(std::size_t size) {
  for (std::size_t half = roots_.size(); half < size; half *= 2) {
    for (std::size_t i = 0; i < half; ++i) {
      const double angle = -kPi * static_cast<double>(i) / static_cast<double>(half);
      roots_.push_back(std::polar(1.0, angle));
      if (2 * i < half) cubes_.push_back(std::polar(1.0, 3 * angle));
    }
  }
  if (reversed_.size() == size) return;
  reversed_.assign(size, 0);
  for (std::size_t i = 1; i < size; ++i) reversed_[i] = reversed_[i / 2] / 2 + i % 2 * (size / 2);
}

void Autocovariance::load_four_chains(std::size_t first, std::size_t size) {
  const auto draw = [&](std::size_t chain, std::size_t i) {
    return first + chain < count_ ? centred_[(first + chain) * length_ + i] : 0.0;
  };
  for (std::size_t i = 0; i < length_; ++i) {
    points_[i] = {TwoLanes{draw(0, i), draw(1, i)}, TwoLanes{draw(2, i), draw(3, i)}};
  }
  std::fill(points_.data() + length_, points_.data() + size, ComplexPair{});
}

// Decimation in frequency, two halvings at a time. The result is in bit-reversed order.
void Autocovariance::transform(ComplexPair* points, std::size_t size) const {
  const std::size_t quarter = size / 4;
  const std::complex<double>* roots = roots_.data();
  for (std::size_t i = 0; i < quarter; ++i) {
    ComplexPair* const at = points + i;
    ComplexPair a = at[0], b = at[quarter], c = at[2 * quarter], d = at[3 * quarter];
    transform_four(a, b, c, d);
    at[0] = a;
    at[quarter] = rotated(b, roots[quarter + i]);
    at[2 * quarter] = rotated(c, roots[2 * quarter + i]);
    at[3 * quarter] = rotated(d, cubes_[quarter + i]);
  }
  for (ComplexPair* part = points; part < points + size; part += quarter) {
    if (quarter > 4) {
      transform(part, quarter);
    } else if (quarter == 4) {
      transform_four(part[0], part[1], part[2], part[3]);
    } else if (quarter == 2) {
      transform_two(part[0], part[1]);
    }
  }
}

}  // namespace buffon
