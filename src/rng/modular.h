// Exact arithmetic for moduli up to 2^64.
#pragma once

#include <optional>
#include <string>
#include <vector>

#ifndef __SIZEOF_INT128__
#include <boost/multiprecision/cpp_int.hpp>
#endif

namespace buffon::rng {

// 128 bits hold 2^64 itself, and a * x + c for any three numbers below it.
#ifdef __SIZEOF_INT128__
__extension__ using Uint128 = unsigned __int128;
__extension__ using Int128 = __int128;
#else
using Uint128 = boost::multiprecision::uint128_t;
using Int128 = boost::multiprecision::int128_t;
#endif

inline Uint128 power_of_two(std::size_t exponent) { return Uint128{1} << exponent; }

inline bool is_power_of_two(Uint128 x) { return (x & (x - 1)) == 0; }

inline Uint128 reduce(Uint128 x, Uint128 modulus) {
  return is_power_of_two(modulus) ? x & (modulus - 1) : x % modulus;
}

// Reads "123", "0x7b" or "2^7 - 5". Returns nothing for other text, or outside 0 to 2^64.
std::optional<Uint128> parse_whole(const std::string& text);

std::string to_decimal(Uint128 x);

Uint128 gcd(Uint128 a, Uint128 b);

Uint128 power_mod(Uint128 base, Uint128 exponent, Uint128 modulus);

// The factors are in increasing order, and each is repeated as often as it divides n.
std::vector<Uint128> prime_factors(Uint128 n);

}  // namespace buffon::rng
