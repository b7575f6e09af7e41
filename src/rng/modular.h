// Exact arithmetic for moduli up to 2^64.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#ifndef __SIZEOF_INT128__
#include <boost/multiprecision/cpp_int.hpp>
#endif

namespace buffon::rng {

// Holds 2^64 itself, and a * x + c for any three numbers below it.
#ifdef __SIZEOF_INT128__
__extension__ using Whole = unsigned __int128;
__extension__ using SignedWhole = __int128;
#else
using Whole = boost::multiprecision::uint128_t;
using SignedWhole = boost::multiprecision::int128_t;
#endif

inline Whole power_of_two(std::size_t exponent) { return Whole{1} << exponent; }

inline bool is_power_of_two(Whole x) { return (x & (x - 1)) == 0; }

inline Whole reduce(Whole x, Whole modulus) {
  return is_power_of_two(modulus) ? x & (modulus - 1) : x % modulus;
}

// Reads "123", "0x7b" or "2^7 - 5". Gives nothing for other text, or outside 0 to 2^64.
std::optional<Whole> parse_whole(const std::string& text);

std::string to_decimal(Whole x);

Whole gcd(Whole a, Whole b);

Whole power_mod(Whole base, Whole exponent, Whole modulus);

// In increasing order, each as often as it divides.
std::vector<Whole> prime_factors(Whole n);

}  // namespace buffon::rng
