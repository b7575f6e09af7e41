// The densities that proposals most often have, a batch at a time.
#include "draw/family.h"
#include "math/numbers.h"

namespace buffon::draw {
namespace {

// Beyond this, the terms of a textbook formula cancel enough to cost digits.
constexpr double kModerateShape = 1000;

void standardise(const double* x, std::size_t count, double* out, double centre, double scale) {
  map_kernel("subtract", x, count, out, {centre});
  kernels().shift_and_scale(0, 1 / scale, out, count);
}

// Writes `at_centre` - power * log(1 + z^2).
void student_formula(double at_centre, double power, std::size_t count, double* z) {
  map_kernel("square", z, count, z);
  map_kernel("log1p", z, count, z);
  kernels().shift_and_scale(at_centre, -power, z, count);
}

// Returns false if there is no formula. It may leave any number that is not finite at an edge.
bool apply_formula(const Family& family, Parameters p, const double* x, std::size_t count,
                   double* out) {
  const std::string_view name = family.name;
  const bool is_moderate = p.a <= kModerateShape;
  if (name == "unif") {
    const double height = family.log_density(p.a, p);
    for (std::size_t i = 0; i < count; ++i)
      out[i] = p.a <= x[i] && x[i] <= p.b ? height : -kInfinity;
  } else if (name == "norm") {
    map_kernel("log_dnorm", x, count, out, {p.a, p.b, std::log(p.b)});
  } else if (name == "exp") {
    const double at_zero = -std::log(p.b);
    for (std::size_t i = 0; i < count; ++i) out[i] = x[i] >= 0 ? at_zero - x[i] / p.b : -kInfinity;
  } else if (name == "cauchy") {
    standardise(x, count, out, p.a, p.b);
    student_formula(family.log_density(p.a, p), 1, count, out);
  } else if (name == "t") {
    standardise(x, count, out, 0, std::sqrt(p.a));
    student_formula(family.log_density(0, p), (p.a + 1) / 2, count, out);
  } else if (name == "gamma" && is_moderate) {
    map_kernel("log", x, count, out);
    kernels().shift_and_scale(-log_gamma(p.a) - p.a * std::log(p.b), p.a - 1, out, count);
    kernels().add_multiple(-1 / p.b, x, out, count);
  } else if (name == "beta" && is_moderate && p.b <= kModerateShape) {
    Numbers log_rest(count);
    map_kernel("negate", x, count, log_rest.data());
    map_kernel("log1p", log_rest.data(), count, log_rest.data());
    map_kernel("log", x, count, out);
    kernels().shift_and_scale(-log_beta(p.a, p.b), p.a - 1, out, count);
    kernels().add_multiple(p.b - 1, log_rest.data(), out, count);
  } else {
    return false;
  }
  return true;
}

}  // namespace

void family_log_densities(const Family& family, Parameters p, const double* x, std::size_t count,
                          double* out) {
  const bool has_formula = apply_formula(family, p, x, count, out);
  if (has_formula && std::isfinite(kernels().sum(out, count))) return;
  for (std::size_t i = 0; i < count; ++i) {
    if (!has_formula || !std::isfinite(out[i])) out[i] = family.log_density(x[i], p);
  }
}

}  // namespace buffon::draw
