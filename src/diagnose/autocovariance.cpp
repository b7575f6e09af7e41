#include "diagnose/autocovariance.h"

#include <algorithm>
#include <cmath>

namespace buffon {
namespace {

// A transform costs about as much as this many lags taken one by one.
constexpr std::size_t kDirectLags = 40;

}  // namespace

void Autocovariance::reset(const Chains& chains, const std::vector<double>& centres) {
  length_ = chains.length();
  count_ = chains.count();
  centred_.resize(chains.size());
  for (std::size_t c = 0; c < count_; ++c) {
    std::transform(chains[c], chains[c] + length_, centred_.data() + c * length_,
                   [centre = centres[c]](double x) { return x - centre; });
  }
  known_.clear();
}

void Autocovariance::extend_to(std::size_t lag) {
  // Correlation that is still high after a few lags will outlast the direct ones.
  const bool is_persistent = known_.size() > 6 && known_[6] > 0.3 * known_[0];
  if (lag >= kDirectLags || is_persistent) return extend_by_transform(lag);
  const Chains chains = centred();
  for (std::size_t next = known_.size(); next <= lag; ++next) {
    double sum = 0;
    for (std::size_t c = 0; c < count_; ++c) {
      sum += sum_over(chains[c], chains[c] + next, length_ - next,
                      [](auto x, auto y) { return x * y; });
    }
    known_.push_back(sum / static_cast<double>(chains.size()));
  }
}

// The real part of the autocovariance of a + ib is that of a plus that of b, so the spectra of
// chains that share a transform need no untangling. Lags up to the padding do not wrap around.
void Autocovariance::extend_by_transform(std::size_t lag) {
  std::size_t size = 4;
  while (size < length_ + std::max(lag, length_ / 8)) size *= 2;
  prepare_transform(size);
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
  for (std::size_t i = 0; i < size; ++i) points_[i] = {TwoLanes{power_[reversed_[i]]}, TwoLanes{}};
  transform(points_.data(), size);
  const double divisor = static_cast<double>(size) * static_cast<double>(centred_.size());
  for (std::size_t next = known_.size(); next < std::min(length_, size - length_ + 1); ++next) {
    known_.push_back(points_[reversed_[next]].real[0] / divisor);
  }
}

void Autocovariance::prepare_transform(std::size_t size) {
  const double pi = std::acos(-1.0);
  if (roots_.empty()) roots_.resize(1);
  for (std::size_t half = roots_.size(); half < size; half *= 2) {
    for (std::size_t i = 0; i < half; ++i) {
      roots_.push_back(std::polar(1.0, -pi * static_cast<double>(i) / static_cast<double>(half)));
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
  points_.resize(size);
  for (std::size_t i = 0; i < length_; ++i) {
    points_[i] = {TwoLanes{draw(0, i), draw(1, i)}, TwoLanes{draw(2, i), draw(3, i)}};
  }
  std::fill(points_.data() + length_, points_.data() + size, Point{});
}

// Decimation in frequency, two halvings at a time. The result is in bit-reversed order.
void Autocovariance::transform(Point* points, std::size_t size) const {
  const auto butterfly = [](Point& a, Point& b, const std::complex<double>& root) {
    const Point gap{a.real - b.real, a.imaginary - b.imaginary};
    a = {a.real + b.real, a.imaginary + b.imaginary};
    b = {gap.real * root.real() - gap.imaginary * root.imag(),
         gap.real * root.imag() + gap.imaginary * root.real()};
  };
  const std::size_t quarter = size / 4;
  const std::complex<double>* roots = roots_.data();
  for (std::size_t i = 0; i < quarter; ++i) {
    Point* const at = points + i;
    Point a = at[0], b = at[quarter], c = at[2 * quarter], d = at[3 * quarter];
    butterfly(a, c, roots[2 * quarter + i]);
    butterfly(b, d, roots[3 * quarter + i]);
    butterfly(a, b, roots[quarter + i]);
    butterfly(c, d, roots[quarter + i]);
    at[0] = a;
    at[quarter] = b;
    at[2 * quarter] = c;
    at[3 * quarter] = d;
  }
  if (quarter == 1) return;
  for (Point* part = points; part < points + size; part += quarter) {
    if (quarter == 2) {
      butterfly(part[0], part[1], 1);
    } else {
      transform(part, quarter);
    }
  }
}

}  // namespace buffon
