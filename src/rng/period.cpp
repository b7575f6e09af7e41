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
  Whole a, c, m;

  Whole after(Whole steps, Whole x) const {
    for (Affine leap = *this; steps > 0; steps /= 2) {
      if (steps % 2 == 1) x = (leap.a * x + leap.c) % m;
      leap = {leap.a * leap.a % m, (leap.a * leap.c + leap.c) % m, m};
    }
    return x;
  }

  // Modulo p^e the map ends in a fixed point if p divides a, has an order that divides p^e if a is
  // 1 modulo p, and otherwise one that divides p^(e - 1) (p - 1).
  Whole multiple_of_period() const {
    Whole multiple = 1;
    Whole previous = 0;
    for (const Whole p : prime_factors(m)) {
      if (a % p != 0) multiple *= p == previous || a % p == 1 ? p : p - 1;
      previous = p;
    }
    return multiple;
  }

  Period period_from(Whole x) const {
    Whole length = multiple_of_period();
    std::uint64_t tail = 0;
    for (; after(length, x) != x; x = after(1, x)) ++tail;
    for (const Whole p : prime_factors(length)) {
      if (after(length / p, x) == x) length /= p;
    }
    return {to_decimal(length), tail};
  }
};

// The number carry * base + x is multiplied by a, modulo a * base - 1, at each step.
Period period_with_carry(const Generator& generator) {
  const Whole a = generator.constants()[0];
  const Whole base = generator.modulus();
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

std::optional<Period> period_by_search(const Generator& generator, std::uint64_t most_steps,
                                       Worker& worker) {
  std::uint64_t steps = 0;
  const auto advance = [&](Generator& runner) {
    if (++steps % kStepsBetweenChecks == 0) worker.check();
    runner.next();
  };

  Generator hare = generator;
  Generator tortoise = generator;
  std::uint64_t length = 0;
  for (std::uint64_t patience = 1; length == 0; patience *= 2) {
    if (steps >= 2 * most_steps) return std::nullopt;
    tortoise = hare;
    for (std::uint64_t lead = 1; lead <= std::min(patience, most_steps) && length == 0; ++lead) {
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
