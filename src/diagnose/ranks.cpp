#include "diagnose/ranks.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

namespace buffon {
namespace {

constexpr int kPositionBits = 32;
constexpr int kDigitBits = 11;

// A 32-bit integer that never decreases as x grows. Close values may get the same key.
std::uint64_t coarse_key(double x) {
  const float rounded = static_cast<float>(x) + 0.0F;  // the sum turns -0 into 0
  std::uint32_t bits = 0;
  std::memcpy(&bits, &rounded, sizeof bits);
  return bits ^ ((0U - (bits >> 31)) | 0x80000000U);
}

}  // namespace

NormalScores::NormalScores(std::size_t draws, double (*normal_quantile)(double)) : lower_(draws) {
  for (std::size_t i = 0; i < draws; ++i) {
    const double rank = 1 + static_cast<double>(i) / 2;
    lower_[i] = normal_quantile((rank - 0.375) / (static_cast<double>(draws) + 0.25));
  }
}

// A radix sort on the coarse keys orders nearly all the draws. std::sort then orders any run of
// equal keys that is still out of order.
void Ranks::sort(const Chains& draws, const double* standardised) {
  const std::size_t n = draws.size();
  length_ = draws.length();
  keys_.resize(n);
  for (std::size_t i = 0; i < n; ++i) keys_[i] = coarse_key(standardised[i]) << kPositionBits | i;
  sort_keys();

  sorted_.resize(n);
  const double* values = draws[0];
  for (std::size_t i = 0; i < n; ++i) {
    const std::size_t position = static_cast<std::uint32_t>(keys_[i]);
    sorted_[i] = {values[position], position};
  }
  for (std::size_t i = 1; i < n; ++i) {
    if (sorted_[i - 1].value <= sorted_[i].value) continue;
    const auto has_same_key = [&](std::size_t j) {
      return (keys_[j] ^ keys_[i]) >> kPositionBits == 0;
    };
    std::size_t begin = i, end = i;
    while (begin > 0 && has_same_key(begin - 1)) --begin;
    while (end < n && has_same_key(end)) ++end;
    std::sort(sorted_.data() + begin, sorted_.data() + end,
              [](const Draw& a, const Draw& b) { return a.value < b.value; });
  }
}

void Ranks::sort_keys() {
  constexpr std::size_t kDigits = std::size_t{1} << kDigitBits;
  spare_keys_.resize(keys_.size());
  for (int shift = kPositionBits; shift < 64; shift += kDigitBits) {
    std::array<std::uint32_t, kDigits> next{};
    for (const std::uint64_t key : keys_) ++next[(key >> shift) % kDigits];
    std::uint32_t before = 0;
    for (std::uint32_t& count : next) before += std::exchange(count, before);
    for (const std::uint64_t key : keys_) spare_keys_[next[(key >> shift) % kDigits]++] = key;
    keys_.swap(spare_keys_);
  }
}

double Ranks::quantile(double probability) const {
  const double rank = 1 + static_cast<double>(sorted_.size() - 1) * probability;
  const double low = sorted_[static_cast<std::size_t>(std::floor(rank)) - 1].value;
  const double high = sorted_[static_cast<std::size_t>(std::ceil(rank)) - 1].value;
  const double weight = rank - std::floor(rank);
  return low == high ? low : (1 - weight) * low + weight * high;
}

void Ranks::normalise(const NormalScores& scores, double* result) const {
  write_scores(sorted_, scores, result);
}

// The distances fall up to the median and rise after it, so merging from both ends sorts them.
void Ranks::normalise_folded(const NormalScores& scores, double* result) {
  const double median = quantile(0.5);
  folded_.resize(sorted_.size());
  std::size_t low = 0, high = sorted_.size() - 1;
  for (std::size_t i = folded_.size(); i-- > 0;) {
    const double below = std::abs(sorted_[low].value - median);
    const double above = std::abs(sorted_[high].value - median);
    const std::size_t takes_low = below > above;
    folded_[i] = {std::max(below, above), sorted_[high - takes_low * (high - low)].position};
    low += takes_low;
    high -= 1 - takes_low;
  }
  write_scores(folded_, scores, result);
}

void Ranks::write_scores(const std::vector<Draw>& sorted, const NormalScores& scores,
                         double* result) const {
  const auto is_kept = [length = static_cast<std::uint32_t>(length_)](const Draw& draw) {
    return length % 2 == 0 || static_cast<std::uint32_t>(draw.position) % length != length / 2;
  };
  std::size_t below = 0;
  for (std::size_t i = 0, end = 0; i < sorted.size();) {
    std::size_t tied = 0;
    for (; end < sorted.size() && sorted[end].value == sorted[i].value; ++end) {
      tied += is_kept(sorted[end]);
    }
    const double score = tied > 0 ? scores.of_tied(below, below + tied) : 0;
    for (; i < end; ++i) result[sorted[i].position] = score;
    below += tied;
  }
}

}  // namespace buffon
