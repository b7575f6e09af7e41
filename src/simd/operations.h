// Arithmetic and the elementary functions. To add one, define it and list it at the end of the
// file. derivative(k, result, operands...) is the partial derivative with respect to operand k.
#pragma once

namespace buffon::BUFFON_PATH {

template <typename... Operations>
struct List {};

// The base of every elementwise operation, with its default traits. Bit k of `Differentiable` says
// that operand k has a derivative, and bit k of `AlwaysOne` that this derivative is always 1.
template <std::size_t Arity, unsigned Differentiable = (1U << Arity) - 1, unsigned AlwaysOne = 0>
struct Elementwise {
  static constexpr std::size_t kArity = Arity;
  static constexpr unsigned kDifferentiable = Differentiable;
  static constexpr unsigned kUnitDerivatives = AlwaysOne;
  static constexpr auto kOpcode = Opcode::kOther;
  static constexpr auto kLinearity = Linearity::kNone;
  static constexpr bool kIsStepFunction = false;
};

// A function such as floor(), whose steps a gradient cannot see. Logical tests do not count.
template <std::size_t Arity>
struct StepFunction : Elementwise<Arity, 0> {
  static constexpr bool kIsStepFunction = true;
};

// Marks an operation so cheap that a sum of its results should add them without storing them.
struct Cheap {};

// Marks a long formula, whose value() can also take a VectorPair.
struct Interleaved : Elementwise<1> {};

template <typename Mask>
inline Real indicator(Mask holds) {
  return holds ? splat(1) : splat(0);
}

// NOLINTNEXTLINE(misc-redundant-expression): only NaN differs from itself
inline auto is_nan(Real x) { return x != x; }
inline auto is_finite(Real x) { return abs(x) <= DBL_MAX; }

struct Copy : Elementwise<1, 1, 1>, Cheap {
  static constexpr std::string_view kName = "copy";
  static constexpr auto kOpcode = Opcode::kCopy;
  static Real value(Real x) { return x; }
  static Real derivative(int, Real, Real) { return splat(1); }
};

struct Negate : Elementwise<1> {
  static constexpr std::string_view kName = "negate";
  static constexpr auto kLinearity = Linearity::kSum;
  static Real value(Real x) { return -x; }
  static Real derivative(int, Real, Real) { return splat(-1); }
};

struct Add : Elementwise<2, 0b11, 0b11>, Cheap {
  static constexpr std::string_view kName = "add";
  static constexpr auto kOpcode = Opcode::kAdd;
  static constexpr auto kLinearity = Linearity::kSum;
  static Real value(Real a, Real b) { return a + b; }
  static Real derivative(int, Real, Real, Real) { return splat(1); }
};

struct Subtract : Elementwise<2, 0b11, 0b01>, Cheap {
  static constexpr std::string_view kName = "subtract";
  static constexpr auto kOpcode = Opcode::kSubtract;
  static constexpr auto kLinearity = Linearity::kSum;
  static Real value(Real a, Real b) { return a - b; }
  static Real derivative(int k, Real, Real, Real) { return splat(k == 0 ? 1 : -1); }
};

struct Multiply : Elementwise<2>, Cheap {
  static constexpr std::string_view kName = "multiply";
  static constexpr auto kOpcode = Opcode::kMultiply;
  static constexpr auto kLinearity = Linearity::kProduct;
  static Real value(Real a, Real b) { return a * b; }
  static Real derivative(int k, Real, Real a, Real b) { return k == 0 ? b : a; }
};

// ProductSign * a * b + TermSign * c, in one pass, and with the two roundings that R makes.
template <int ProductSign, int TermSign>
struct ProductAndTerm : Elementwise<3, 0b111, TermSign == 1 ? 0b100 : 0>, Cheap {
  static constexpr auto kLinearity = Linearity::kProduct;
  static Real value(Real a, Real b, Real c) {
    const Real product = rounded(a * b);
    return ProductSign < 0 ? c - product : TermSign < 0 ? product - c : product + c;
  }
  static Real derivative(int k, Real, Real a, Real b, Real) {
    return k == 2 ? splat(TermSign) : double{ProductSign} * (k == 0 ? b : a);
  }
};

struct ProductPlus : ProductAndTerm<1, 1> {
  static constexpr std::string_view kName = "product_plus";
};

struct ProductMinus : ProductAndTerm<1, -1> {
  static constexpr std::string_view kName = "product_minus";
};

struct MinusProduct : ProductAndTerm<-1, 1> {
  static constexpr std::string_view kName = "minus_product";
};

// A product in which zero times anything is zero, for terms of densities such as 0 log(0).
struct Weigh : Elementwise<2>, Cheap {
  static constexpr std::string_view kName = "weigh";
  static Real value(Real weight, Real x) { return weight == 0 ? splat(0) : weight * x; }
  static Real derivative(int k, Real, Real weight, Real x) { return k == 0 ? x : weight; }
};

struct Divide : Elementwise<2> {
  static constexpr std::string_view kName = "divide";
  static constexpr auto kLinearity = Linearity::kQuotient;
  static Real value(Real a, Real b) { return a / b; }
  static Real derivative(int k, Real result, Real, Real b) {
    return (k == 0 ? splat(1) : -result) / b;
  }
};

struct Square : Elementwise<1>, Cheap {
  static constexpr std::string_view kName = "square";
  static Real value(Real x) { return x * x; }
  static Real derivative(int, Real, Real x) { return x + x; }
};

struct Power : Elementwise<2> {
  static constexpr std::string_view kName = "power";
  static Real value(Real x, Real y) { return pow(x, y); }
  static Real derivative(int k, Real result, Real x, Real y) {
    if (k == 1) return Weigh::value(result, log(x));
    // result / x is accurate unless the result is zero, infinite or subnormal.
    return Weigh::value(y, fix_outside(result / x, abs(result), DBL_MIN, DBL_MAX, lower, x, y));
  }
  static double lower(double x, double y) { return power_as_in_r(x, y - 1); }
};

struct Sqrt : Elementwise<1> {
  static constexpr std::string_view kName = "sqrt";
  static Real value(Real x) { return sqrt(x); }
  static Real derivative(int, Real result, Real) { return 0.5 / result; }
};

// A function of vector-math.h, with its derivative in terms of x and the result y.
#define BUFFON_ELEMENTARY(Type, function, dy_dx, opcode)                            \
  struct Type : Interleaved {                                                       \
    static constexpr std::string_view kName = #function;                            \
    static constexpr auto kOpcode = Opcode::opcode;                                 \
    template <typename T>                                                           \
    static T value(T x) {                                                           \
      return function(x);                                                           \
    }                                                                               \
    static Real derivative(int, [[maybe_unused]] Real y, [[maybe_unused]] Real x) { \
      return dy_dx;                                                                 \
    }                                                                               \
  }

BUFFON_ELEMENTARY(Exp, exp, y, kOther);
BUFFON_ELEMENTARY(Expm1, expm1, exp(x), kOther);
BUFFON_ELEMENTARY(Log, log, 1 / x, kLog);
BUFFON_ELEMENTARY(Log1p, log1p, 1 / (1 + x), kLog1p);
BUFFON_ELEMENTARY(Sin, sin, cos(x), kOther);
BUFFON_ELEMENTARY(Cos, cos, -sin(x), kOther);

// Marks a logarithm of which only the sum is correct, not each element. See pooled_logs().
struct Pooled {};

struct PooledLog : Log, Pooled {
  static constexpr std::string_view kName = "pooled_log";
  static constexpr auto kOpcode = Opcode::kPooledLog;
  static Real factor(Real x) { return x; }
};

struct PooledLog1p : Log1p, Pooled {
  static constexpr std::string_view kName = "pooled_log1p";
  static constexpr auto kOpcode = Opcode::kPooledLog1p;
  static Real factor(Real x) { return 1 + x; }
};

struct Logistic : Elementwise<1> {
  static constexpr std::string_view kName = "logistic";
  static Real value(Real x) { return 1 / (1 + exp(-x)); }
  static Real derivative(int, Real result, Real x) { return result * value(-x); }
};

struct LogLogistic : Elementwise<1> {
  static constexpr std::string_view kName = "log_logistic";
  static Real value(Real x) { return (x > 0 ? splat(0) : x) - log1p(exp(-abs(x))); }
  static Real derivative(int, Real result, Real) { return -expm1(result); }
};

struct Sign : StepFunction<1> {
  static constexpr std::string_view kName = "sign";
  static Real value(Real x) { return is_nan(x) ? x : indicator(x > 0) - indicator(x < 0); }
};

struct Abs : Elementwise<1> {
  static constexpr std::string_view kName = "abs";
  static Real value(Real x) { return abs(x); }
  static Real derivative(int, Real, Real x) { return Sign::value(x); }
};

struct Round : StepFunction<1> {
  static constexpr std::string_view kName = "round";
  static Real value(Real x) { return round(x); }
};

struct Floor : StepFunction<1> {
  static constexpr std::string_view kName = "floor";
  static Real value(Real x) { return floor(x); }
};

struct Ceiling : StepFunction<1> {
  static constexpr std::string_view kName = "ceiling";
  static Real value(Real x) { return -Floor::value(-x); }
};

struct Trunc : StepFunction<1> {
  static constexpr std::string_view kName = "trunc";
  static Real value(Real x) { return with_sign_of(Floor::value(abs(x)), x); }
};

// R's integers have no negative zero, and overflow to NA.
struct AsInteger : StepFunction<1> {
  static constexpr std::string_view kName = "as_integer";
  static Real value(Real x) {
    return abs(x) < 0x1p31 ? Trunc::value(x) + 0.0 : splat(missing_value());
  }
};

// A subscript of one dimension. Out of bounds it is -Inf, which makes the whole offset invalid.
struct Subscript : StepFunction<2> {
  static constexpr std::string_view kName = "subscript";
  static Real value(Real i, Real extent) {
    return i < 1 || i >= extent + 1 ? splat(-kInfinity) : Floor::value(i);
  }
};

using NumericOperations =
    List<Copy, Negate, Add, Subtract, Multiply, ProductPlus, ProductMinus, MinusProduct, Weigh,
         Divide, Square, Power, Sqrt, Exp, Expm1, Log, Log1p, PooledLog, PooledLog1p, Logistic,
         LogLogistic, Sin, Cos, Sign, Abs, Round, Floor, Ceiling, Trunc, AsInteger, Subscript>;

}  // namespace buffon::BUFFON_PATH
