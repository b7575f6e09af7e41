#include "rng/modular.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>
#include <string_view>

namespace buffon::rng {
namespace {

// With these bases the Miller-Rabin test is exact below 2^64 (Sorenson and Webster 2017).
constexpr std::array<unsigned, 12> kSmallPrimes = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};

std::optional<Uint128> parse_digits(std::string_view text) {
  const bool is_hex = text.substr(0, 2) == "0x";
  const std::string_view digits = is_hex ? "0123456789abcdef" : "0123456789";
  if (is_hex) text.remove_prefix(2);
  if (text.empty()) return std::nullopt;
  Uint128 value = 0;
  for (const char digit : text) {
    if (digits.find(digit) == std::string_view::npos) return std::nullopt;
    value = value * digits.size() + digits.find(digit);
    if (value > power_of_two(64)) return std::nullopt;
  }
  return value;
}

std::optional<Uint128> parse_power(std::string_view text) {
  const std::size_t caret = text.find('^');
  const std::optional<Uint128> base = parse_digits(text.substr(0, caret));
  if (caret == std::string_view::npos) return base;
  const std::optional<Uint128> exponent = parse_digits(text.substr(caret + 1));
  if (!base || !exponent || *base == 0 || *exponent > 64) return std::nullopt;
  Uint128 value = 1;
  for (Uint128 i = 0; i < *exponent; ++i) {
    if (value > power_of_two(64) / *base) return std::nullopt;
    value *= *base;
  }
  return value;
}

// The Miller-Rabin test. n must have no factor in kSmallPrimes.
bool is_prime(Uint128 n) {
  Uint128 odd_part = n - 1;
  while (odd_part % 2 == 0) odd_part /= 2;
  return std::all_of(kSmallPrimes.begin(), kSmallPrimes.end(), [&](unsigned base) {
    Uint128 x = power_mod(base, odd_part, n);
    if (x == 1) return true;
    for (Uint128 exponent = odd_part; exponent < n - 1; exponent *= 2, x = x * x % n) {
      if (x == n - 1) return true;
    }
    return false;
  });
}

// Pollard's rho method.
Uint128 proper_divisor(Uint128 composite) {
  for (Uint128 increment = 1;; ++increment) {
    const auto step = [&](Uint128 x) -> Uint128 { return (x * x + increment) % composite; };
    Uint128 divisor = 1;
    for (Uint128 slow = 2, fast = 2; divisor == 1;) {
      slow = step(slow);
      fast = step(step(fast));
      divisor = gcd(std::max(slow, fast) - std::min(slow, fast), composite);
    }
    if (divisor != composite) return divisor;
  }
}

void append_large_factors(Uint128 n, std::vector<Uint128>& factors) {
  if (is_prime(n)) {
    factors.push_back(n);
    return;
  }
  const Uint128 divisor = proper_divisor(n);
  append_large_factors(divisor, factors);
  append_large_factors(n / divisor, factors);
}

}  // namespace

std::optional<Uint128> parse_whole(const std::string& text) {
  std::string bare;
  for (const unsigned char letter : text) {
    if (letter != ' ') bare += static_cast<char>(std::tolower(letter));
  }
  Uint128 added = 0;
  Uint128 subtracted = 0;
  for (std::size_t start = 0; start <= bare.size();) {
    const std::size_t end = std::min(bare.find_first_of("+-", start), bare.size());
    const std::optional<Uint128> term = parse_power(bare.substr(start, end - start));
    if (!term) return std::nullopt;
    (start > 0 && bare[start - 1] == '-' ? subtracted : added) += *term;
    start = end + 1;
  }
  if (subtracted > added || added - subtracted > power_of_two(64)) return std::nullopt;
  return added - subtracted;
}

std::string to_decimal(Uint128 x) {
  const std::string last = std::to_string(static_cast<std::uint64_t>(x % 10));
  return x < 10 ? last : std::to_string(static_cast<std::uint64_t>(x / 10)) + last;
}

Uint128 gcd(Uint128 a, Uint128 b) { return b == 0 ? a : gcd(b, a % b); }

Uint128 power_mod(Uint128 base, Uint128 exponent, Uint128 modulus) {
  Uint128 result = 1 % modulus;
  for (base %= modulus; exponent > 0; exponent /= 2, base = base * base % modulus) {
    if (exponent % 2 == 1) result = result * base % modulus;
  }
  return result;
}

std::vector<Uint128> prime_factors(Uint128 n) {
  std::vector<Uint128> factors;
  for (const unsigned prime : kSmallPrimes) {
    for (; n > 1 && n % prime == 0; n /= prime) factors.emplace_back(prime);
  }
  if (n > 1) append_large_factors(n, factors);
  std::sort(factors.begin(), factors.end());
  return factors;
}

}  // namespace buffon::rng
