// The vector types on which the mathematics is written.
#pragma once

BUFFON_FUSE

namespace buffon::BUFFON_PATH {

constexpr std::size_t kWidth = sizeof(Real) / sizeof(double);

inline Real splat(double x) { return x - Real{}; }
inline Bits as_bits(Real x) { return reinterpret_cast<Bits>(x); }
inline Real as_real(Bits x) { return reinterpret_cast<Real>(x); }

// Keeps the compiler from fusing a product into the next addition, which would skip its rounding.
inline Real rounded(Real x) {
#if defined(__x86_64__)
  __asm__("" : "+v"(x));
#elif defined(__aarch64__)
  __asm__("" : "+w"(x));
#else
  __asm__("" : "+m"(x));
#endif
  return x;
}

// Replaces the lanes where `test` is not between `low` and `high` by exact(arguments).
template <typename Exact, typename... Reals>
[[gnu::noinline, gnu::cold]] Real fix_lanes(Real result, Real test, double low, double high,
                                            Exact exact, Reals... arguments) {
  for (std::size_t i = 0; i < kWidth; ++i) {
    if (!(test[i] >= low && test[i] <= high)) result[i] = exact(arguments[i]...);
  }
  return result;
}

template <typename Exact, typename... Reals>
inline Real fix_outside(Real result, Real test, double low, double high, Exact exact,
                        Reals... arguments) {
  if (all_between(test, low, high)) return result;
  return fix_lanes(result, test, low, high, exact, arguments...);
}

// Two vectors that go through a formula together. A long chain of dependent operations leaves the
// processor idle unless a second chain is interleaved with it.
template <typename Vector>
struct VectorPair {
  Vector first;
  Vector second;
};

// NOLINTBEGIN(bugprone-macro-parentheses)
#define BUFFON_ON_BOTH(op)                                             \
  template <typename V>                                                \
  inline VectorPair<V> operator op(VectorPair<V> a, VectorPair<V> b) { \
    return {a.first op b.first, a.second op b.second};                 \
  }                                                                    \
  template <typename V, typename Scalar>                               \
  inline VectorPair<V> operator op(VectorPair<V> a, Scalar b) {        \
    return {a.first op b, a.second op b};                              \
  }                                                                    \
  template <typename V, typename Scalar>                               \
  inline VectorPair<V> operator op(Scalar a, VectorPair<V> b) {        \
    return {a op b.first, a op b.second};                              \
  }
// NOLINTEND(bugprone-macro-parentheses)
BUFFON_ON_BOTH(+)
BUFFON_ON_BOTH(-)
BUFFON_ON_BOTH(*)
BUFFON_ON_BOTH(/)
BUFFON_ON_BOTH(&)
BUFFON_ON_BOTH(|)
BUFFON_ON_BOTH(^)
BUFFON_ON_BOTH(<<)
BUFFON_ON_BOTH(>>)

inline VectorPair<Bits> as_bits(VectorPair<Real> x) {
  return {as_bits(x.first), as_bits(x.second)};
}
inline VectorPair<Real> as_real(VectorPair<Bits> x) {
  return {as_real(x.first), as_real(x.second)};
}

inline Real by_sign(Real sign, Real positive, double negative) {
  return sign < 0 ? splat(negative) : positive;
}
inline Real by_sign(Real sign, double positive, double negative) {
  return by_sign(sign, splat(positive), negative);
}
inline VectorPair<Real> by_sign(VectorPair<Real> sign, VectorPair<Real> positive, double negative) {
  return {by_sign(sign.first, positive.first, negative),
          by_sign(sign.second, positive.second, negative)};
}
inline VectorPair<Real> by_sign(VectorPair<Real> sign, double positive, double negative) {
  return by_sign(sign, VectorPair<Real>{splat(positive), splat(positive)}, negative);
}

#ifdef BUFFON_LOOK_UP
template <typename Entry>
inline VectorPair<Bits> look_up(const Entry (&table)[16], VectorPair<Bits> index) {
  return {look_up(table, index.first), look_up(table, index.second)};
}
#endif

template <typename Exact>
inline VectorPair<Real> fix_outside(VectorPair<Real> result, VectorPair<Real> test, double low,
                                    double high, Exact exact, VectorPair<Real> x) {
  if (all_between(test.first, low, high) && all_between(test.second, low, high)) return result;
  return {fix_lanes(result.first, test.first, low, high, exact, x.first),
          fix_lanes(result.second, test.second, low, high, exact, x.second)};
}

}  // namespace buffon::BUFFON_PATH
