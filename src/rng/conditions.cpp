// The theorems on longest periods: Knuth, The Art of Computer Programming 2, section 3.2, and
// Brent (1994), "On the periods of generalized Fibonacci recurrences".
#include <algorithm>
#include <array>

#include "rng/period.h"

namespace buffon::rng {
namespace {

using Conditions = std::vector<Condition>;
using Rule = Generator::Rule;

template <typename Test>
bool holds_for_prime_factors(Uint128 n, Test test) {
  const std::vector<Uint128> primes = prime_factors(n);
  return std::all_of(primes.begin(), primes.end(), test);
}

Conditions linear_conditions(Uint128 a, Uint128 c, Uint128 m, Uint128 x) {
  if (c != 0) {
    return {{"c and m have no common factor", gcd(c, m) == 1},
            {"every prime factor of m divides a - 1",
             holds_for_prime_factors(m, [&](Uint128 p) { return a % p == 1; })},
            {"4 divides a - 1 if it divides m", m % 4 != 0 || a % 4 == 1}};
  }
  if (is_power_of_two(m) && m >= 16) {
    return {{"the seed is odd", x % 2 == 1}, {"a is 3 or 5 modulo 8", a % 8 == 3 || a % 8 == 5}};
  }
  const bool is_prime = prime_factors(m).size() == 1;
  const auto misses_one = [&](Uint128 p) { return power_mod(a, (m - 1) / p, m) != 1; };
  return {{"m is prime", is_prime},
          {"a is a primitive root of m", is_prime && holds_for_prime_factors(m - 1, misses_one)}};
}

Conditions quadratic_conditions(Uint128 a, Uint128 b, Uint128 c, Uint128 m) {
  const auto divides_both = [&](Uint128 p) { return p == 2 || (a % p == 0 && b % p == 1); };
  return {
      {"c and m have no common factor", gcd(c, m) == 1},
      {"every odd prime factor of m divides a and b - 1", holds_for_prime_factors(m, divides_both)},
      {"a + b is odd if m is even", m % 2 != 0 || (a + b) % 2 == 1},
      {"a is even, and b - 1 modulo 4, if 4 divides m",
       m % 4 != 0 || (a % 2 == 0 && (a + 1) % 4 == b % 4)},
      {"a is not 3 c modulo 9 if 9 divides m", m % 9 != 0 || a % 9 != 3 * c % 9}};
}

// The p from 65 to 20,000 for which 2^p - 1 is prime.
constexpr std::array<std::size_t, 15> kMersenneExponents = {
    89, 107, 127, 521, 607, 1279, 2203, 2281, 3217, 4253, 4423, 9689, 9941, 11213, 19937};

// Whether x^e is 1 modulo the trinomial, where `bits` are those of e, the highest first.
bool power_is_one(const std::vector<bool>& bits, std::size_t p, std::size_t q) {
  std::vector<unsigned char> power(p);
  std::vector<unsigned char> square(2 * p);
  power[0] = 1;
  for (const bool bit : bits) {
    std::fill(square.begin(), square.end(), 0);
    for (std::size_t i = 0; i < p; ++i) square[2 * i + (bit ? 1 : 0)] = power[i];
    for (std::size_t i = p; i-- > 0;) {
      square[i + q] ^= square[i + p];
      square[i] ^= square[i + p];
    }
    std::copy_n(square.begin(), p, power.begin());
  }
  return power[0] == 1 && std::count(power.begin(), power.end(), 1) == 1;
}

std::vector<bool> bits_of(Uint128 x) {
  std::vector<bool> bits;
  for (; x > 0; x /= 2) bits.insert(bits.begin(), x % 2 == 1);
  return bits;
}

// Whether x^p + x^q + 1 is primitive over GF(2), which means that x has order 2^p - 1. Returns
// nothing if the answer needs factors of 2^p - 1 that are too large to find.
std::optional<bool> is_primitive_trinomial(std::size_t p, std::size_t q) {
  if (p > kMersenneExponents.back()) return std::nullopt;
  if (!power_is_one(std::vector<bool>(p, true), p, q)) return false;
  if (std::binary_search(kMersenneExponents.begin(), kMersenneExponents.end(), p)) return true;

  if (p > 64 && (p % 2 == 1 || p >= 128)) return std::nullopt;
  std::vector<Uint128> primes = prime_factors(power_of_two(p <= 64 ? p : p / 2) - 1);
  if (p > 64) {
    for (const Uint128 prime : prime_factors(power_of_two(p / 2) + 1)) primes.push_back(prime);
  }
  return std::none_of(primes.begin(), primes.end(), [&](Uint128 prime) {
    return power_is_one(bits_of((power_of_two(p) - 1) / prime), p, q);
  });
}

Conditions lagged_conditions(const Generator& generator) {
  const Generator::Words words = generator.words();
  const Uint128 m = generator.modulus();
  if (!is_power_of_two(m)) return {};
  const std::optional<bool> is_primitive =
      is_primitive_trinomial(words.size(), generator.constants()[0]);
  if (!is_primitive) return {};
  const Condition primitive = {"x^p + x^q + 1 is primitive modulo 2", *is_primitive};
  const auto some_word = [&](auto test) { return std::any_of(words.begin(), words.end(), test); };

  if (generator.rule() == Rule::kShiftRegister || generator.rule() == Rule::kLaggedXor) {
    return {primitive, {"the state is not all zero", some_word([](auto x) { return x != 0; })}};
  }
  if (words.size() == 2) return {};
  if (generator.rule() != Rule::kLaggedProduct) {
    return {primitive, {"the state has an odd word", some_word([](auto x) { return x % 2 == 1; })}};
  }
  return {primitive,
          {"every word of the state is odd", !some_word([](auto x) { return x % 2 == 0; })},
          {"some word is 3 or 5 modulo 8",
           m >= 8 && some_word([](auto x) { return x % 8 == 3 || x % 8 == 5; })}};
}

}  // namespace

Conditions longest_period_conditions(const Generator& generator) {
  const Generator::Words& k = generator.constants();
  switch (generator.rule()) {
    case Rule::kLinear:
      return linear_conditions(k[0], k[1], generator.modulus(), generator.words()[0]);
    case Rule::kQuadratic:
      return quadratic_conditions(k[0], k[1], k[2], generator.modulus());
    case Rule::kShiftRegister:
    case Rule::kLaggedSum:
    case Rule::kLaggedDifference:
    case Rule::kLaggedProduct:
    case Rule::kLaggedXor:
      return lagged_conditions(generator);
    default:
      return {};
  }
}

}  // namespace buffon::rng
