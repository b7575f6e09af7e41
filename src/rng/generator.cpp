#include "rng/generator.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "parallel/failure.h"

namespace buffon::rng {
namespace {

using Rule = Generator::Rule;

constexpr std::size_t kTwisterWords = 624;
constexpr std::size_t kTwisterMiddle = 397;

Failure damaged() { return {"bad_argument", "The generator is damaged. Make it again."}; }

// Saved generators hold these names, so they must never change.
Rule find_rule(const std::string& name) {
  static const std::map<std::string, Rule> rules{{"linear", Rule::kLinear},
                                                 {"quadratic", Rule::kQuadratic},
                                                 {"shift_register", Rule::kShiftRegister},
                                                 {"lagged +", Rule::kLaggedSum},
                                                 {"lagged -", Rule::kLaggedDifference},
                                                 {"lagged *", Rule::kLaggedProduct},
                                                 {"lagged xor", Rule::kLaggedXor},
                                                 {"carry", Rule::kCarry},
                                                 {"twister", Rule::kTwister},
                                                 {"sum", Rule::kSumOfParts},
                                                 {"difference", Rule::kDifferenceOfParts},
                                                 {"xor", Rule::kXorOfParts}};
  if (rules.count(name) == 0) throw damaged();
  return rules.at(name);
}

}  // namespace

Generator::Generator(const std::string& rule, Uint128 modulus, Words constants, Words words,
                     std::vector<Generator> parts)
    : rule_(find_rule(rule)),
      modulus_(modulus),
      constants_(std::move(constants)),
      words_(std::move(words)),
      parts_(std::move(parts)) {
  if (!is_valid()) throw damaged();
}

bool Generator::is_valid() const {
  const auto has = [&](std::size_t constants, std::size_t words) {
    return constants_.size() == constants && words_.size() == words;
  };
  const auto is_reduced = [&](std::uint64_t x) { return x < modulus_; };
  if (modulus_ < 2 || !std::all_of(words_.begin(), words_.end(), is_reduced)) return false;
  const bool has_lags = !constants_.empty() && constants_[0] > 0 && constants_[0] < words_.size();
  switch (rule_) {
    case Rule::kLinear:
      return has(2, 1);
    case Rule::kQuadratic:
      return has(3, 1);
    case Rule::kShiftRegister:
      return has_lags && constants_.size() == 2 && constants_[1] <= 64;
    case Rule::kCarry:
      return has(1, 2) && modulus_ <= power_of_two(32) && constants_[0] > 1 &&
             is_reduced(constants_[0]);
    case Rule::kTwister:
      return has(0, kTwisterWords);
    case Rule::kSumOfParts:
    case Rule::kDifferenceOfParts:
    case Rule::kXorOfParts:
      return !parts_.empty();
    default:
      return has_lags;
  }
}

std::uint64_t Generator::word(std::size_t position) const {
  position += oldest_;
  return words_[position < words_.size() ? position : position - words_.size()];
}

std::uint64_t Generator::push(Uint128 newest) {
  const auto reduced = static_cast<std::uint64_t>(reduce(newest, modulus_));
  words_[oldest_] = reduced;
  if (++oldest_ == words_.size()) oldest_ = 0;
  return reduced;
}

std::uint64_t Generator::next() {
  switch (rule_) {
    case Rule::kLinear:
      return push(Uint128{constants_[0]} * word(0) + constants_[1]);
    case Rule::kQuadratic:
      return push(reduce(Uint128{constants_[0]} * word(0) + constants_[1], modulus_) * word(0) +
                  constants_[2]);
    case Rule::kShiftRegister:
      return next_bits();
    case Rule::kLaggedSum:
      return push(Uint128{word(0)} + short_lagged());
    case Rule::kLaggedDifference:
      return push(modulus_ + word(0) - short_lagged());
    case Rule::kLaggedProduct:
      return push(Uint128{word(0)} * short_lagged());
    case Rule::kLaggedXor:
      return push(word(0) ^ short_lagged());
    case Rule::kCarry:
      return next_with_carry();
    case Rule::kTwister:
      return next_twisted();
    default:
      return next_combined();
  }
}

double Generator::next_unit() {
  return std::min(static_cast<double>(next()) / static_cast<double>(modulus_), 1 - 0x1p-53);
}

std::uint64_t Generator::next_bits() {
  std::uint64_t output = 0;
  for (std::uint64_t bit = 0; bit < constants_[1]; ++bit) {
    output = output << 1 | push(word(0) ^ short_lagged());
  }
  return output;
}

std::uint64_t Generator::next_with_carry() {
  const std::uint64_t total = constants_[0] * word(0) + word(1);
  const std::uint64_t output = push(total);
  push(total / static_cast<std::uint64_t>(modulus_));
  return output;
}

// MT19937 of Matsumoto and Nishimura (1998), one word at a time.
std::uint64_t Generator::next_twisted() {
  const std::uint64_t joined = (word(0) & 0x80000000) | (word(1) & 0x7fffffff);
  std::uint64_t y = push(word(kTwisterMiddle) ^ (joined >> 1) ^ (joined % 2 * 0x9908b0df));
  y ^= y >> 11;
  y ^= (y << 7) & 0x9d2c5680;
  y ^= (y << 15) & 0xefc60000;
  return y ^ (y >> 18);
}

std::uint64_t Generator::next_combined() {
  if (rule_ == Rule::kSumOfParts) {
    double sum = 0;
    for (Generator& part : parts_) sum += part.next_unit();
    return static_cast<std::uint64_t>((sum - std::floor(sum)) * static_cast<double>(modulus_));
  }
  Uint128 total = 0;
  if (rule_ == Rule::kXorOfParts) {
    for (Generator& part : parts_) total ^= part.next() * modulus_ / part.modulus();
    return static_cast<std::uint64_t>(total);
  }
  const Uint128 wrap = modulus_ - 1;
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    const Uint128 term = parts_[i].next() % wrap;
    total = (total + (i % 2 == 0 ? term : wrap - term)) % wrap;
  }
  return static_cast<std::uint64_t>(total == 0 ? wrap : total);
}

Generator::Words Generator::words() const {
  Words ordered(words_.size());
  for (std::size_t i = 0; i < ordered.size(); ++i) ordered[i] = word(i);
  return ordered;
}

bool Generator::has_state_of(const Generator& other) const {
  for (std::size_t i = 0; i < words_.size(); ++i) {
    if (word(i) != other.word(i)) return false;
  }
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    if (!parts_[i].has_state_of(other.parts_[i])) return false;
  }
  return true;
}

Generator::Words twister_words(std::uint32_t seed) {
  Generator::Words words(kTwisterWords, seed);
  for (std::size_t i = 1; i < kTwisterWords; ++i) {
    words[i] = (1812433253 * (words[i - 1] ^ (words[i - 1] >> 30)) + i) & 0xffffffff;
  }
  return words;
}

Generator::Words lagged_words(std::uint32_t seed, std::size_t count, Uint128 modulus,
                              bool for_product) {
  Generator twister("twister", power_of_two(32), {}, twister_words(seed), {});
  Generator::Words words;
  while (words.size() < count) {
    Uint128 word = Uint128{twister.next()} << 32;
    word |= twister.next();
    if (words.empty() && is_power_of_two(modulus)) word = word - word % 8 + 3;
    word %= modulus;
    const bool must_be_coprime = for_product || words.empty();
    if (!must_be_coprime || gcd(word, modulus) == 1) {
      words.push_back(static_cast<std::uint64_t>(word));
    }
  }
  return words;
}

}  // namespace buffon::rng
