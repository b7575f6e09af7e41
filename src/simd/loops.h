// Turns an operation into the kernels that apply it to arrays.
#pragma once

namespace buffon::BUFFON_PATH {

inline Real load(const double* from) {
  Real x;
  std::memcpy(&x, from, sizeof x);
  return x;
}

inline void store(double* to, Real x) { std::memcpy(to, &x, sizeof x); }

// Reads the operands of a kernel, a vector at a time. A scalar is read as a vector with a stride of
// zero, so one loop serves every mix of scalars and vectors.
template <std::size_t... I>
class Operands {
 public:
  Operands(const Span* spans, std::size_t start, Real* repeated)
      : from_{(spans[I].is_scalar() ? repeat(*spans[I].data, repeated[I])
                                    : spans[I].from(start))...},
        stride_{(spans[I].is_scalar() ? 0 : kWidth)...} {}

  template <typename Function>
  Real next() {
    return Function::value(load(std::exchange(from_[I], from_[I] + stride_[I]))...);
  }

 private:
  static const double* repeat(double x, Real& place) {
    place = splat(x);
    return reinterpret_cast<const double*>(&place);
  }

  const double* from_[sizeof...(I)];
  std::size_t stride_[sizeof...(I)];
};

template <typename Function, std::size_t... I>
[[gnu::flatten, gnu::noinline]] void map_spans(const Span* spans, std::size_t start,
                                               std::size_t count) {
  Real repeated[sizeof...(I)];
  Operands<I...> operands(spans + 1, start, repeated);
  double* const out = spans[0].from(start);
  std::size_t i = 0;
  if constexpr (kWidth > 1 && std::is_base_of_v<Interleaved, Function>) {
    for (; i + kWidth < count; i += 2 * kWidth) {
      const auto [first, second] = Function::value(
          VectorPair<Real>{operands.template next<Copy>(), operands.template next<Copy>()});
      store(out + i, first);
      store(out + i + kWidth, second);
    }
  }
  for (; i < count; i += kWidth) store(out + i, operands.template next<Function>());
}

template <typename Function, std::size_t... I>
[[gnu::flatten]] void add_up_spans(const Span* spans, std::size_t start, std::size_t count) {
  Real repeated[sizeof...(I)];
  Operands<I...> operands(spans + 1, start, repeated);
  Real even{};
  Real odd{};
  for (; count >= 2 * kWidth; count -= 2 * kWidth) {
    even += operands.template next<Function>();
    odd += operands.template next<Function>();
  }
  if (count >= kWidth) even += operands.template next<Function>();
  even += odd;
  double total = 0;
  double lanes[kWidth];
  store(lanes, even);
#pragma GCC unroll 4
  for (std::size_t lane = 0; lane < kWidth; lane += 2) total += lanes[lane] + lanes[lane + 1];
  if (count % kWidth > 0) {
    store(lanes, operands.template next<Function>());
    for (std::size_t lane = 0; lane < count % kWidth; ++lane) total += lanes[lane];
  }
  *spans[0].data += total;
}

constexpr std::size_t kVectorsInGroup = 8;
constexpr std::size_t kLogGroup = kVectorsInGroup * kWidth;

// Writes the product of a group's vectors, and returns whether its logarithm is accurate. It is not
// if a factor risks underflow, or if the product is so near 1 that its rounding error dominates.
template <typename Operation>
inline bool multiply_group(const double* x, double* out) {
  Real product = Operation::factor(load(x));
  Real min = product;
#pragma GCC unroll 8
  for (std::size_t k = kWidth; k < kLogGroup; k += kWidth) {
    const Real factor = Operation::factor(load(x + k));
    product *= factor;
    min = min < factor ? min : factor;
  }
  store(out, product);
  return all_between(min > 1e-37 ? product : splat(kNaN), 0, DBL_MAX) &&
         !all_between(product, 0.5, 2);
}

// Gives each factor in a group the group's mean logarithm, which needs one logarithm of a product.
template <typename Operation>
void pooled_logs(const Span* spans, std::size_t start, std::size_t count) {
  constexpr std::size_t kMaxGroups = 512 / kLogGroup;
  alignas(Real) double logs[kMaxGroups * kWidth];
  const Span in_place[] = {{logs, Span::Kind::kTile}, {logs, Span::Kind::kTile}};
  const bool is_scalar = spans[1].is_scalar();
  const Span rest[] = {
      {spans[0].from(start), Span::Kind::kWhole},
      {spans[1].from(start), is_scalar ? Span::Kind::kScalar : Span::Kind::kWhole}};
  for (std::size_t done = 0; done < count;) {
    const std::size_t max_groups = is_scalar ? 0 : std::min(kMaxGroups, (count - done) / kLogGroup);
    std::size_t groups = 0;
    while (groups < max_groups &&
           multiply_group<Operation>(rest[1].data + done + groups * kLogGroup,
                                     logs + groups * kWidth)) {
      ++groups;
    }
    map_spans<Log, 0>(in_place, 0, groups * kWidth);
    for (std::size_t group = 0; group < groups; ++group, done += kLogGroup) {
      const Real mean = load(logs + group * kWidth) * (1.0 / kVectorsInGroup);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kLogGroup; k += kWidth) store(rest[0].data + done + k, mean);
    }
    if (groups == kMaxGroups || done == count) continue;
    const std::size_t singly = std::min(4 * kLogGroup, count - done);
    map_spans<Operation, 0>(rest, done, singly);
    done += singly;
  }
}

template <typename Function, std::size_t... I>
constexpr SimdKernel kernel_of(std::index_sequence<I...>) {
  if constexpr (kWidth > 1 && std::is_base_of_v<Pooled, Function>) {
    return pooled_logs<Function>;
  } else {
    return map_spans<Function, I...>;
  }
}

template <typename Operation, std::size_t... I>
constexpr SimdKernel add_up_kernel(std::index_sequence<I...>) {
  if constexpr (kWidth > 1 && std::is_base_of_v<Cheap, Operation>) {
    return add_up_spans<Operation, I...>;
  } else {
    return nullptr;
  }
}

template <typename Operation, int K>
struct Backward {
  template <typename... Reals>
  static Real value(Real prior, Real seed, Real result, Reals... operands) {
    const Real derivative = Operation::derivative(K, result, operands...);
    return seed == 0 || derivative == 0 ? prior : prior + seed * derivative;
  }
};

template <typename Operation, int K>
constexpr SimdKernel backward_kernel() {
  if constexpr ((Operation::kDifferentiable >> K & 1) != 0) {
    return kernel_of<Backward<Operation, K>>(std::make_index_sequence<Operation::kArity + 3>());
  } else {
    return nullptr;
  }
}

template <typename Operation>
constexpr ElementwiseKernels kernels_of() {
  return {Operation::kName,
          kernel_of<Operation>(std::make_index_sequence<Operation::kArity>()),
          add_up_kernel<Operation>(std::make_index_sequence<Operation::kArity>()),
          {backward_kernel<Operation, 0>(), backward_kernel<Operation, 1>(),
           backward_kernel<Operation, 2>(), backward_kernel<Operation, 3>()}};
}

template <typename... First, typename... Second, typename... Third>
List<First..., Second..., Third...> concatenate(List<First...>, List<Second...>, List<Third...>);

// Each path's table of kernels is in this order.
using SimdOperations =
    decltype(concatenate(NumericOperations{}, LogicOperations{}, DensityOperations{}));

}  // namespace buffon::BUFFON_PATH
