#include "rng/period.h"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>

namespace buffon::rng {
namespace {

using Rule = Generator::Rule;
using Big = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                          boost::multiprecision::et_off>;

constexpr std::uint64_t kStepsBetweenChecks = 1 << 16;
constexpr std::size_t kTwisterExponent = 19937;

// The map x -> a x + c modulo m.
struct Affine {
  Uint128 a, c, m;

  Uint128 after(Uint128 steps, Uint128 x) const {
    for (Affine power = *this; steps > 0; steps /= 2) {
      if (steps % 2 == 1) x = (power.a * x + power.c) % m;
      power = {power.a * power.a % m, (power.a * power.c + power.c) % m, m};
    }
    return x;
  }

  // Modulo p^e the map ends in a fixed point if p divides a, has an order that divides p^e if a is
  // 1 modulo p, and otherwise one that divides p^(e - 1) (p - 1).
  Uint128 multiple_of_period() const {
    Uint128 multiple = 1;
    Uint128 previous = 0;
    for (const Uint128 p : prime_factors(m)) {
      if (a % p != 0) multiple *= p == previous || a % p == 1 ? p : p - 1;
      previous = p;
    }
    return multiple;
  }

  Period period_from(Uint128 x) const {
    Uint128 length = multiple_of_period();
    std::uint64_t tail = 0;
    for (; after(length, x) != x; x = after(1, x)) ++tail;
    for (const Uint128 p : prime_factors(length)) {
      if (after(length / p, x) == x) length /= p;
    }
    return {to_decimal(length), tail};
  }
};

// The number carry * base + x is multiplied by a, modulo a * base - 1, at each step.
Period period_with_carry(const Generator& generator) {
  const Uint128 a = generator.constants()[0];
  const Uint128 base = generator.modulus();
  const Generator::Words words = generator.words();
  const Affine map{a, 0, a * base - 1};
  return map.period_from((words[1] * base + words[0]) % map.m);
}

std::optional<Period> period_of_parts(const Generator& generator) {
  Big length = 1;
  std::uint64_t tail = 0;
  for (const Generator& part : generator.parts()) {
    const std::optional<Period> period = period_by_theorem(part);
    if (!period) return std::nullopt;
    length = lcm(length, Big(period->length));
    tail = std::max(tail, period->tail);
  }
  return Period{length.str(), tail};
}

Big longest_period(const Generator& generator) {
  Big modulus(to_decimal(generator.modulus()));
  Big of_bits = (Big(1) << generator.words().size()) - 1;
  switch (generator.rule()) {
    case Rule::kQuadratic:
      return modulus;
    case Rule::kShiftRegister:
      return of_bits / gcd(of_bits, Big(generator.constants()[1]));
    case Rule::kLaggedXor:
      return of_bits;
    case Rule::kLaggedProduct:
      return of_bits * modulus / 8;
    default:
      return of_bits * modulus / 2;
  }
}

}  // namespace

std::optional<Period> period_by_theorem(const Generator& generator) {
  if (!generator.parts().empty()) return period_of_parts(generator);
  if (generator.rule() == Rule::kCarry) return period_with_carry(generator);
  if (generator.rule() == Rule::kTwister)
    return Period{((Big(1) << kTwisterExponent) - 1).str(), 0};
  if (generator.rule() == Rule::kLinear) {
    const Affine map{generator.constants()[0], generator.constants()[1], generator.modulus()};
    return map.period_from(generator.words()[0]);
  }
  const std::vector<Condition> conditions = longest_period_conditions(generator);
  const auto holds = [](const Condition& condition) { return condition.holds; };
  if (conditions.empty() || !std::all_of(conditions.begin(), conditions.end(), holds)) {
    return std::nullopt;
  }
  return Period{longest_period(generator).str(), 0};
}

std::optional<Period> period_by_search(const Generator& generator, std::uint64_t max_steps,
                                       Worker& worker) {
  std::uint64_t steps = 0;
  const auto advance = [&](Generator& moving) {
    if (++steps % kStepsBetweenChecks == 0) worker.check();
    moving.next();
  };

  Generator hare = generator;
  Generator tortoise = generator;
  std::uint64_t length = 0;
  for (std::uint64_t max_lead = 1; length == 0; max_lead *= 2) {
    if (steps >= 2 * max_steps) return std::nullopt;
    tortoise = hare;
    for (std::uint64_t lead = 1; lead <= std::min(max_lead, max_steps) && length == 0; ++lead) {
      advance(hare);
      if (hare.has_state_of(tortoise)) length = lead;
    }
  }

  hare = tortoise = generator;
  for (std::uint64_t lead = 0; lead < length; ++lead) advance(hare);
  std::uint64_t tail = 0;
  for (; !hare.has_state_of(tortoise); ++tail) {
    advance(hare);
    advance(tortoise);
  }
  return Period{std::to_string(length), tail};
}

}  // namespace buffon::rng
