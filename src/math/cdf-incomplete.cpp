// The incomplete gamma and beta functions. Boost gives their values. Continued fractions (NIST DLMF
// 8.9 and 8.17) give the tails that underflow in Boost. Run on dual numbers, they also give the
// derivatives in the shapes, which have no closed form.
#include <utility>

#include "math/cdf.h"
#include "math/density.h"

namespace buffon {
namespace {

constexpr double kSmallestTail = 1e-280;

// The logarithm of first + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method, where term(n) is (an,
// bn). It needs about sqrt(shape) terms, and gives NaN above a shape of about 1e12.
template <typename Term>
Dual log_continued_fraction(Dual first, Term term) {
  constexpr int kMaxTerms = 1000000;
  Dual result = log(first);
  Dual upper = first;
  Dual lower = 0;
  for (int n = 1, settled = 0; n < kMaxTerms && !std::isnan(result.value); ++n) {
    const auto [a, b] = term(n);
    upper = b + a / upper;
    lower = 1 / (b + a * lower);
    const Dual change = log(upper * lower);
    result = result + change;
    const bool is_small = std::fabs(change.value) < 1e-15 &&
                          !(std::fabs(change.tangent) > 1e-14 * std::fabs(result.tangent) + 1e-18);
    settled = is_small ? settled + 1 : 0;
    if (settled == 2) return result;
  }
  return {kNaN, kNaN};
}

// The fraction converges for the tail `near`. `direct(tail)` is Boost's value.
template <typename Direct, typename Fraction>
Dual log_tail(Tail tail, Tail near, bool needs_tangent, Direct direct, Fraction fraction) {
  const double p = direct(tail);
  const double value = p > 0.5 ? std::log1p(-direct(other(tail))) : std::log(p);
  if (p > kSmallestTail && !needs_tangent) return value;
  const Dual result = tail == near ? fraction() : log_complement(fraction());
  return {p > kSmallestTail ? value : result.value, result.tangent};
}

// digamma(x) times x's tangent, without computing digamma for a zero tangent.
double log_gamma_tangent(Dual x) { return x.tangent == 0 ? 0 : digamma(x.value) * x.tangent; }

}  // namespace

Dual log_incomplete_gamma(Dual x, Dual shape, Tail tail) {
  const Tail near = x.value < shape.value + 1 ? Tail::kLower : Tail::kUpper;
  const auto direct = [&](Tail which) { return incomplete_gamma(x.value, shape.value, which); };
  const auto fraction = [&] {
    // x^shape exp(-x) / Gamma(shape)
    const Dual factor(log_poisson_kernel(shape.value, x.value) + std::log(shape.value),
                      (shape * log(x) - x).tangent - log_gamma_tangent(shape));
    if (near == Tail::kUpper) {
      return factor - log_continued_fraction(x + 1 - shape, [&](int n) {
               return std::pair(n * (shape - n), x + (2 * n + 1) - shape);
             });
    }
    return factor - log_continued_fraction(shape, [&](int n) {
             const int m = n / 2;
             return std::pair(n % 2 == 1 ? -(shape + m) * x : m * x, shape + n);
           });
  };
  return log_tail(tail, near, x.tangent != 0 || shape.tangent != 0, direct, fraction);
}

Dual log_incomplete_beta(Dual x, Dual y, Dual a, Dual b, Tail tail) {
  if (x.value * (b.value + 1) > y.value * (a.value + 1)) {
    return log_incomplete_beta(y, x, b, a, other(tail));
  }
  const auto direct = [&](Tail which) {
    return x.value < 0.5 ? incomplete_beta(x.value, a.value, b.value, which)
                         : incomplete_beta(y.value, b.value, a.value, other(which));
  };
  const auto fraction = [&] {
    // x^a y^b / (a B(a, b))
    const Dual factor(
        log_binomial_kernel(a.value, b.value, x.value, y.value) - std::log1p(a.value / b.value),
        (a * log(x) + b * log(y)).tangent - log_gamma_tangent(a + 1) - log_gamma_tangent(b) +
            log_gamma_tangent(a + b));
    return factor - log_continued_fraction(1, [&](int n) {
             const int m = n / 2;
             // Two quotients, because the product of huge shapes overflows.
             const Dual first = (n % 2 == 1 ? -(a + m) : Dual(m)) / (a + (n - 1));
             const Dual second = (n % 2 == 1 ? a + b + m : b - m) / (a + n);
             return std::pair(first * second * x, Dual(1));
           });
  };
  const bool needs_tangent = x.tangent != 0 || a.tangent != 0 || b.tangent != 0;
  return log_tail(tail, Tail::kLower, needs_tangent, direct, fraction);
}

}  // namespace buffon
