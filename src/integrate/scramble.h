#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "random/stream.h"

namespace buffon::integrate {

// Owen's (1995) nested scrambling of one coordinate: each digit is permuted at random, by a
// permutation that depends on all the digits before it. Only enough digits are permuted to put
// `size` points in different cells. Permuting the rest would give a uniform position in the cell.
class Scramble {
 public:
  // The table holds the first digits, in at most `max_entries` entries and never more than 65,536.
  Scramble(std::uint64_t base, std::uint64_t size, std::uint64_t max_entries);

  // Chooses new permutations.
  void restart(Stream& stream);

  // Turns the uniform numbers `u` into scrambled points. The lowest digit of digits[i] is the first
  // digit of that point's fraction.
  void place(const std::uint64_t* digits, std::size_t count, double* u) const;

 private:
  std::uint64_t binary_cell(std::uint64_t digits) const;
  std::uint64_t cell(std::uint64_t digits) const;

  std::uint64_t base_;
  std::uint64_t cells_ = 1;
  unsigned depth_ = 0;
  // The first digits are looked up. The permutations of the others come from a hash.
  std::uint64_t tabled_ = 1;
  unsigned tabled_depth_ = 0;
  std::vector<std::uint16_t> table_;
  std::uint64_t seed_ = 0;
};

}  // namespace buffon::integrate
