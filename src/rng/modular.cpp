#include "rng/modular.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <string_view>

namespace buffon::rng {
namespace {

// As Miller-Rabin bases these decide every number below 2^64 (Sorenson and Webster 2017).
constexpr std::array<unsigned, 12> kSmallPrimes = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};

std::optional<Whole> parse_digits(std::string_view text) {
  const bool is_hex = text.substr(0, 2) == "0x";
  const std::string_view digits = is_hex ? "0123456789abcdef" : "0123456789";
  if (is_hex) text.remove_prefix(2);
  if (text.empty()) return std::nullopt;
  Whole value = 0;
  for (const char digit : text) {
    if (digits.find(digit) == std::string_view::npos) return std::nullopt;
    value = value * digits.size() + digits.find(digit);
    if (value > power_of_two(64)) return std::nullopt;
  }
  return value;
}

std::optional<Whole> parse_power(std::string_view text) {
  const std::size_t caret = text.find('^');
  const std::optional<Whole> base = parse_digits(text.substr(0, caret));
  if (caret == std::string_view::npos) return base;
  const std::optional<Whole> exponent = parse_digits(text.substr(caret + 1));
  if (!base || !exponent || *base == 0 || *exponent > 64) return std::nullopt;
  Whole value = 1;
  for (Whole i = 0; i < *exponent; ++i) {
    if (value > power_of_two(64) / *base) return std::nullopt;
    value *= *base;
  }
  return value;
}

// For a number with no factor among the small primes.
bool is_prime(Whole n) {
  Whole odd_part = n - 1;
  while (odd_part % 2 == 0) odd_part /= 2;
  return std::all_of(kSmallPrimes.begin(), kSmallPrimes.end(), [&](unsigned base) {
    Whole x = power_mod(base, odd_part, n);
    if (x == 1) return true;
    for (Whole exponent = odd_part; exponent < n - 1; exponent *= 2, x = x * x % n) {
      if (x == n - 1) return true;
    }
    return false;
  });
}

// Pollard's rho method.
Whole proper_divisor(Whole composite) {
  for (Whole increment = 1;; ++increment) {
    const auto step = [&](Whole x) -> Whole { return (x * x + increment) % composite; };
    Whole divisor = 1;
    for (Whole slow = 2, fast = 2; divisor == 1;) {
      slow = step(slow);
      fast = step(step(fast));
      divisor = gcd(std::max(slow, fast) - std::min(slow, fast), composite);
    }
    if (divisor != composite) return divisor;
  }
}

void append_large_factors(Whole n, std::vector<Whole>& factors) {
  if (is_prime(n)) {
    factors.push_back(n);
    return;
  }
  const Whole divisor = proper_divisor(n);
  append_large_factors(divisor, factors);
  append_large_factors(n / divisor, factors);
}

}  // namespace

std::optional<Whole> parse_whole(const std::string& text) {
  std::string bare;
  for (const unsigned char letter : text) {
    if (letter != ' ') bare += static_cast<char>(std::tolower(letter));
  }
  Whole added = 0;
  Whole taken = 0;
  for (std::size_t start = 0; start <= bare.size();) {
    const std::size_t end = std::min(bare.find_first_of("+-", start), bare.size());
    const std::optional<Whole> term = parse_power(bare.substr(start, end - start));
    if (!term) return std::nullopt;
    (start > 0 && bare[start - 1] == '-' ? taken : added) += *term;
    start = end + 1;
  }
  if (taken > added || added - taken > power_of_two(64)) return std::nullopt;
  return added - taken;
}

std::string to_decimal(Whole x) {
  const std::string last = std::to_string(static_cast<std::uint64_t>(x % 10));
  return x < 10 ? last : std::to_string(static_cast<std::uint64_t>(x / 10)) + last;
}

Whole gcd(Whole a, Whole b) { return b == 0 ? a : gcd(b, a % b); }

Whole power_mod(Whole base, Whole exponent, Whole modulus) {
  Whole result = 1 % modulus;
  for (base %= modulus; exponent > 0; exponent /= 2, base = base * base % modulus) {
    if (exponent % 2 == 1) result = result * base % modulus;
  }
  return result;
}

std::vector<Whole> prime_factors(Whole n) {
  std::vector<Whole> factors;
  for (const unsigned prime : kSmallPrimes) {
    for (; n > 1 && n % prime == 0; n /= prime) factors.emplace_back(prime);
  }
  if (n > 1) append_large_factors(n, factors);
  std::sort(factors.begin(), factors.end());
  return factors;
}

}  // namespace buffon::rng
