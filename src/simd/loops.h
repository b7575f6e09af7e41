// Turns an operation into the kernels that apply it to arrays.
#pragma once

namespace buffon::BUFFON_PATH {

inline Real load(const double* from) {
  Real x;
  std::memcpy(&x, from, sizeof x);
  return x;
}

inline void store(double* to, Real x) { std::memcpy(to, &x, sizeof x); }

// A scalar is read as a vector with no stride, so one loop serves every mix of operands.
template <typename Function, std::size_t... I>
[[gnu::flatten]] void map_spans(const Span* spans, std::size_t start, std::size_t count) {
  alignas(Real) double repeated[sizeof...(I)][kWidth];
  const double* from[] = {spans[I + 1].from(start)...};
  const std::size_t stride[] = {(spans[I + 1].kind == Span::Kind::kScalar ? 0 : kWidth)...};
  ((stride[I] == 0 ? (store(repeated[I], splat(*from[I])), from[I] = repeated[I]) : nullptr), ...);
  double* const out = spans[0].from(start);
  std::size_t i = 0;
  if constexpr (kWidth > 1 && std::is_base_of_v<LongFormula, Function>) {
    for (; i + kWidth < count; i += 2 * kWidth, from[0] += 2 * stride[0]) {
      const auto [first, second] =
          Function::value(Twice<Real>{load(from[0]), load(from[0] + stride[0])});
      store(out + i, first);
      store(out + i + kWidth, second);
    }
  }
  for (; i < count; i += kWidth) {
    store(out + i, Function::value(load(from[I])...));
    ((from[I] += stride[I]), ...);
  }
}

template <typename Function, std::size_t... I>
constexpr Kernel kernel_of(std::index_sequence<I...>) {
  return map_spans<Function, I...>;
}

template <typename Operation, int K>
struct Pullback {
  template <typename... Reals>
  static Real value(Real prior, Real seed, Real result, Reals... operands) {
    const Real slope = Operation::slope(K, result, operands...);
    return seed == 0 || slope == 0 ? prior : prior + seed * slope;
  }
};

template <typename Operation, int K>
constexpr Kernel pullback_kernel() {
  if constexpr ((Operation::kDifferentiable >> K & 1) != 0) {
    return kernel_of<Pullback<Operation, K>>(std::make_index_sequence<Operation::kArity + 3>());
  } else {
    return nullptr;
  }
}

template <typename Operation>
constexpr ElementwiseKernels kernels_of() {
  return {Operation::kName,
          kernel_of<Operation>(std::make_index_sequence<Operation::kArity>()),
          {pullback_kernel<Operation, 0>(), pullback_kernel<Operation, 1>(),
           pullback_kernel<Operation, 2>(), pullback_kernel<Operation, 3>()}};
}

template <typename... First, typename... Second>
constexpr auto kernel_table(List<First...>, List<Second...>) {
  return std::array{kernels_of<First>()..., kernels_of<Second>()...};
}

}  // namespace buffon::BUFFON_PATH
