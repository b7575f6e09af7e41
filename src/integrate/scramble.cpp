#include "integrate/scramble.h"

#include <algorithm>

#include "integrate/design.h"

namespace buffon::integrate {
namespace {

constexpr std::uint64_t kMaxTabled = 65536;
// A binary tree of six levels has 63 nodes, so one hash has a bit for each.
constexpr unsigned kLevelsInHash = 6;

// Numbers the node that the lowest `level` bits lead to, by putting a one in front of those bits.
std::uint64_t node(std::uint64_t digits, unsigned level) {
  const std::uint64_t one = std::uint64_t{1} << level;
  return one | (digits & (one - 1));
}

}  // namespace

Scramble::Scramble(std::uint64_t base, std::uint64_t size, std::uint64_t max_entries)
    : base_(base) {
  while (cells_ < size) {
    cells_ *= base;
    ++depth_;
    if (cells_ <= std::min(max_entries, kMaxTabled)) {
      tabled_ = cells_;
      tabled_depth_ = depth_;
    }
  }
}

void Scramble::restart(Stream& stream) {
  seed_ = stream.bits();
  table_.assign(tabled_, 0);
  std::vector<std::uint16_t> order(std::min(base_, tabled_));
  for (std::uint64_t span = 1; span < tabled_; span *= base_) {
    std::uint64_t flips = 0;
    for (std::uint64_t prefix = 0; prefix < span; ++prefix) {
      const std::uint64_t start = table_[prefix] * base_;
      if (base_ == 2) {
        flips = prefix % 64 == 0 ? stream.bits() : flips >> 1;
        table_[prefix] = static_cast<std::uint16_t>(start + (flips & 1));
        table_[prefix + span] = table_[prefix] ^ 1;
        continue;
      }
      random_order(stream, order.data(), base_);
      for (std::uint64_t digit = 0; digit < base_; ++digit) {
        table_[prefix + digit * span] = static_cast<std::uint16_t>(start + order[digit]);
      }
    }
  }
}

inline std::uint64_t Scramble::binary_cell(std::uint64_t digits) const {
  std::uint64_t cell = table_[digits & (tabled_ - 1)];
  unsigned level = tabled_depth_;
  for (; level < depth_; level += kLevelsInHash) {
    const std::uint64_t flips = mix_bits(seed_ ^ node(digits, level));
    const std::uint64_t rest = digits >> level;
#pragma GCC unroll 6
    for (unsigned k = 0; k < kLevelsInHash; ++k) {
      cell = 2 * cell + ((rest >> k ^ flips >> node(rest, k)) & 1);
    }
  }
  return cell >> (level - depth_);
}

// Digits beyond the table get random affine permutations. These map any two digits to a uniform
// pair, which is all that the variance depends on (Matousek 1998).
inline std::uint64_t Scramble::cell(std::uint64_t digits) const {
  std::uint64_t prefix = digits % tabled_;
  std::uint64_t cell = table_[prefix];
  digits /= tabled_;
  for (std::uint64_t span = tabled_; span < cells_; span *= base_, digits /= base_) {
    const std::uint64_t word = mix_bits(seed_ ^ (span + prefix));
    const std::uint64_t factor = 1 + ((word >> 32) * (base_ - 1) >> 32);
    const std::uint64_t shift = (word & 0xffffffff) * base_ >> 32;
    const std::uint64_t digit = digits % base_;
    cell = cell * base_ + (factor * digit + shift) % base_;
    prefix += digit * span;
  }
  return cell;
}

void Scramble::place(const std::uint64_t* digits, std::size_t count, double* u) const {
  if (cells_ == tabled_) {
    place_in_cells(u, count, cells_, [&](std::size_t i) { return table_[digits[i]]; });
  } else if (base_ == 2) {
    place_in_cells(u, count, cells_, [&](std::size_t i) { return binary_cell(digits[i]); });
  } else {
    place_in_cells(u, count, cells_, [&](std::size_t i) { return cell(digits[i]); });
  }
}

}  // namespace buffon::integrate
