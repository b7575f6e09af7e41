// The guards of translated log densities. The translator inlines a family's textbook formula from
// R/family-*.R, so that its terms in the data alone are computed once and its gradient needs no
// rule. A guard passes the formula's value on where it is accurate. It substitutes the value from
// math/density.h at an edge of the support or of the parameters, and where large terms cancel.
#pragma once

namespace buffon::BUFFON_PATH {

// The normal is common enough to have its formula here. Operands: x, mean, sd, log(sd).
struct NormalDensity : Elementwise<4, 0b0111> {
  static constexpr std::string_view kName = "log_dnorm";
  static Real value(Real x, Real mean, Real sd, Real log_sd) {
    const Real z = (x - mean) / sd;
    const Real formula = -(kLogRootTwoPi + 0.5 * z * z + log_sd);
    return fix_outside(formula, formula, -DBL_MAX, DBL_MAX, log_density_normal, x, mean, sd);
  }
  static Real derivative(int k, Real, Real x, Real mean, Real sd, Real) {
    const Real precision = 1 / sd;
    const Real z = (x - mean) * precision;
    return precision * (k == 0 ? -z : k == 1 ? z : z * z - 1);
  }
};

// Operands: formula, x, and the two parameters of the family's function in math/density.h.
template <typename Family, double (*Exact)(double, double, double)>
struct Density : Elementwise<4, 0b0001> {
  static Real value(Real formula, Real x, Real a, Real b) {
    const Real test = Family::is_accurate(x, a, b) ? formula : splat(kNaN);
    return fix_outside(formula, test, -DBL_MAX, DBL_MAX, Exact, x, a, b);
  }
  // A formula that fails where the density is finite cannot give its gradient.
  static Real derivative(int, Real result, Real formula, Real, Real, Real) {
    return is_finite(result) ? (is_finite(formula) ? splat(1) : splat(kNaN)) : splat(0);
  }
};

inline auto is_shape(Real x) { return x > 0 && x <= kMaxFormulaShape; }
inline auto is_count(Real x) { return x >= 0 && x <= kMaxFormulaShape && round(x) == x; }

// Each is_accurate() tests only for the faults that can leave the formula finite.
struct LogNormalDensity : Density<LogNormalDensity, log_density_log_normal> {
  static constexpr std::string_view kName = "log_dlnorm";
  static auto is_accurate(Real x, Real, Real) { return x > 0; }
};

struct GammaDensity : Density<GammaDensity, log_density_gamma> {
  static constexpr std::string_view kName = "log_dgamma";
  static auto is_accurate(Real x, Real shape, Real) { return x > 0 && is_shape(shape); }
};

struct BetaDensity : Density<BetaDensity, log_density_beta> {
  static constexpr std::string_view kName = "log_dbeta";
  static auto is_accurate(Real x, Real a, Real b) {
    return x > 0 && x < 1 && is_shape(a) && is_shape(b);
  }
};

struct StudentDensity : Density<StudentDensity, log_density_student> {
  static constexpr std::string_view kName = "log_dt";
  static auto is_accurate(Real, Real df, Real) { return is_shape(df); }
};

struct CauchyDensity : Density<CauchyDensity, log_density_cauchy> {
  static constexpr std::string_view kName = "log_dcauchy";
  static auto is_accurate(Real, Real, Real scale) { return scale > 0; }
};

struct LogisticDensity : Density<LogisticDensity, log_density_logistic> {
  static constexpr std::string_view kName = "log_dlogis";
  static auto is_accurate(Real, Real, Real scale) { return scale > 0; }
};

struct WeibullDensity : Density<WeibullDensity, log_density_weibull> {
  static constexpr std::string_view kName = "log_dweibull";
  static auto is_accurate(Real x, Real shape, Real) { return x > 0 && shape > 0; }
};

struct UniformDensity : Density<UniformDensity, log_density_uniform> {
  static constexpr std::string_view kName = "log_dunif";
  static auto is_accurate(Real x, Real min, Real max) { return x >= min && x <= max; }
};

struct BinomialDensity : Density<BinomialDensity, log_density_binomial> {
  static constexpr std::string_view kName = "log_dbinom";
  static auto is_accurate(Real x, Real size, Real prob) {
    return is_count(x) && is_count(size) && x <= size && prob >= 0 && prob <= 1;
  }
};

struct PoissonDensity : Density<PoissonDensity, log_density_poisson> {
  static constexpr std::string_view kName = "log_dpois";
  static auto is_accurate(Real x, Real mean, Real) { return is_count(x) && mean >= 0; }
};

struct NegativeBinomialDensity : Density<NegativeBinomialDensity, log_density_negative_binomial> {
  static constexpr std::string_view kName = "log_dnbinom";
  static auto is_accurate(Real x, Real size, Real prob) {
    return is_count(x) && is_shape(size) && prob <= 1;
  }
};

struct NegativeBinomialMeanDensity
    : Density<NegativeBinomialMeanDensity, log_density_negative_binomial_mean> {
  static constexpr std::string_view kName = "log_dnbinom_mu";
  static auto is_accurate(Real x, Real size, Real mean) {
    return is_count(x) && is_shape(size) && mean >= 0;
  }
};

using DensityOperations =
    List<NormalDensity, LogNormalDensity, GammaDensity, BetaDensity, StudentDensity, CauchyDensity,
         LogisticDensity, WeibullDensity, UniformDensity, BinomialDensity, PoissonDensity,
         NegativeBinomialDensity, NegativeBinomialMeanDensity>;

}  // namespace buffon::BUFFON_PATH
