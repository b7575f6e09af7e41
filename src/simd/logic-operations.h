// Comparisons, logic and choices, declared as in operations.h. Logical values are 0, 1 and NA.
#pragma once

namespace buffon::BUFFON_PATH {

inline Real unless_missing(Real a, Real b, Real result) {
  return is_nan(a) || is_nan(b) ? splat(missing_value()) : result;
}

#define BUFFON_COMPARISON(Type, name, holds, opcode)                                     \
  struct Type : Elementwise<2, 0> {                                                      \
    static constexpr std::string_view kName = name;                                      \
    static constexpr auto kOpcode = Opcode::opcode;                                      \
    static Real value(Real a, Real b) { return unless_missing(a, b, indicator(holds)); } \
  }

BUFFON_COMPARISON(Less, "less", a < b, kOther);
BUFFON_COMPARISON(LessEqual, "less_equal", a <= b, kOther);
BUFFON_COMPARISON(Equal, "equal", a == b, kEqual);
BUFFON_COMPARISON(NotEqual, "not_equal", a != b, kNotEqual);

struct And : Elementwise<2, 0> {
  static constexpr std::string_view kName = "and";
  static Real value(Real a, Real b) {
    return a == 0 || b == 0 ? splat(0) : unless_missing(a, b, splat(1));
  }
};

struct Or : Elementwise<2, 0> {
  static constexpr std::string_view kName = "or";
  static Real value(Real a, Real b) {
    return abs(a) > 0 || abs(b) > 0 ? splat(1) : unless_missing(a, b, splat(0));
  }
};

struct IsTrue : Elementwise<1, 0> {
  static constexpr std::string_view kName = "is_true";
  static constexpr auto kOpcode = Opcode::kIsTrue;
  static Real value(Real x) { return indicator(abs(x) > 0); }
};

struct IsNotFalse : Elementwise<1, 0> {
  static constexpr std::string_view kName = "is_not_false";
  static Real value(Real x) { return indicator(x != 0); }
};

struct IsNa : Elementwise<1, 0> {
  static constexpr std::string_view kName = "is_na";
  static constexpr auto kOpcode = Opcode::kIsNa;
  static Real value(Real x) { return indicator(is_nan(x)); }
};

struct IsFinite : Elementwise<1, 0> {
  static constexpr std::string_view kName = "is_finite";
  static Real value(Real x) { return indicator(is_finite(x)); }
};

struct Select : Elementwise<3, 0b110> {
  static constexpr std::string_view kName = "select";
  static constexpr auto kOpcode = Opcode::kSelect;
  static Real value(Real test, Real yes, Real no) {
    return unless_missing(test, test, test == 0 ? no : yes);
  }
  static Real derivative(int k, Real, Real test, Real, Real) {
    return k == 1 ? IsTrue::value(test) : indicator(test == 0);
  }
};

struct Larger : Elementwise<2> {
  static constexpr std::string_view kName = "larger";
  static Real value(Real a, Real b) { return b > a || is_nan(b) ? b : a; }
  static Real derivative(int k, Real result, Real a, Real) {
    return k == 0 ? indicator(result == a) : indicator(result != a);
  }
};

struct Smaller : Larger {
  static constexpr std::string_view kName = "smaller";
  static Real value(Real a, Real b) { return b < a || is_nan(b) ? b : a; }
};

using LogicOperations = List<Less, LessEqual, Equal, NotEqual, And, Or, IsTrue, IsNotFalse, IsNa,
                             IsFinite, Select, Larger, Smaller>;

}  // namespace buffon::BUFFON_PATH
