#include "rng/trinomial.h"

#include <algorithm>
#include <array>
#include <vector>

#include "rng/modular.h"

namespace buffon::rng {
namespace {

// The p from 65 to 20,000 for which 2^p - 1 is prime.
constexpr std::array<std::size_t, 15> kMersenneExponents = {
    89, 107, 127, 521, 607, 1279, 2203, 2281, 3217, 4253, 4423, 9689, 9941, 11213, 19937};

// Whether x^e is 1 modulo the trinomial, where `bits` spells e from its highest bit.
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

std::vector<bool> bits_of(Whole x) {
  std::vector<bool> bits;
  for (; x > 0; x /= 2) bits.insert(bits.begin(), x % 2 == 1);
  return bits;
}

}  // namespace

// It is primitive when x has order 2^p - 1.
std::optional<bool> is_primitive_trinomial(std::size_t p, std::size_t q) {
  if (p > kMersenneExponents.back()) return std::nullopt;
  if (!power_is_one(std::vector<bool>(p, true), p, q)) return false;
  if (std::binary_search(kMersenneExponents.begin(), kMersenneExponents.end(), p)) return true;

  if (p > 64 && (p % 2 == 1 || p >= 128)) return std::nullopt;
  std::vector<Whole> primes = prime_factors(power_of_two(p <= 64 ? p : p / 2) - 1);
  if (p > 64) {
    for (const Whole prime : prime_factors(power_of_two(p / 2) + 1)) primes.push_back(prime);
  }
  return std::none_of(primes.begin(), primes.end(), [&](Whole prime) {
    return power_is_one(bits_of((power_of_two(p) - 1) / prime), p, q);
  });
}

}  // namespace buffon::rng
