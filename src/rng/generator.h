// The classical uniform generators. Their numbers must never change between releases.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "rng/modular.h"

namespace buffon::rng {

// A recurrence on the last few words, or a combination of other generators. Copies are independent.
class Generator {
 public:
  enum class Rule {
    kLinear,         // constants a, c
    kQuadratic,      // constants a, b, c
    kShiftRegister,  // constants: the short lag, and the bits in an output. A word is one bit.
    kLaggedSum,      // constant: the short lag. The long lag is the number of words.
    kLaggedDifference,
    kLaggedProduct,
    kLaggedXor,
    kCarry,  // constant a; the words are x and the carry
    kTwister,
    kSumOfParts,
    kDifferenceOfParts,
    kXorOfParts,
  };
  using Words = std::vector<std::uint64_t>;

  // Throws unless the arguments fit the rule, because they may come from a damaged file.
  Generator(const std::string& rule, Uint128 modulus, Words constants, Words words,
            std::vector<Generator> parts);

  // The next output, from 0 to modulus() - 1.
  std::uint64_t next();

  // The next output divided by the modulus, always below 1.
  double next_unit();

  Rule rule() const { return rule_; }
  Uint128 modulus() const { return modulus_; }
  const Words& constants() const { return constants_; }
  const std::vector<Generator>& parts() const { return parts_; }

  // The state, oldest word first.
  Words words() const;

  // `other` must have the same rule and constants.
  bool has_state_of(const Generator& other) const;

 private:
  bool is_valid() const;
  std::uint64_t word(std::size_t position) const;
  std::uint64_t short_lagged() const { return word(words_.size() - constants_[0]); }
  std::uint64_t push(Uint128 newest);
  std::uint64_t next_bits();
  std::uint64_t next_with_carry();
  std::uint64_t next_twisted();
  std::uint64_t next_combined();

  Rule rule_;
  Uint128 modulus_;
  Words constants_;
  Words words_;  // a ring buffer that starts at `oldest_`
  std::size_t oldest_ = 0;
  std::vector<Generator> parts_;
};

// The Mersenne Twister's first state, by its authors' rule of 2002.
Generator::Words twister_words(std::uint32_t seed);

// A first state for a lagged recurrence, which gives the longest period where the modulus is a
// power of two. For a product, no word shares a factor with the modulus.
Generator::Words lagged_words(std::uint32_t seed, std::size_t count, Uint128 modulus,
                              bool for_product);

}  // namespace buffon::rng
