// The default way to draw from each family.
#include <algorithm>

#include "draw/family.h"
#include "math/numbers.h"
#include "random/variates.h"

namespace buffon::draw {
namespace {

using Standard = void (Source::*)(double*, std::size_t);

// Subtracts E / shape from logs of draws of shape + 1, which leaves logs of draws of the shape.
void lower_log_shape(Source& source, double shape, std::size_t count, double* logs) {
  Numbers exponentials(count);
  source.exponentials(exponentials.data(), count);
  kernels().add_multiple(-1 / shape, exponentials.data(), logs, count);
}

void draw_raised_gammas(Source& source, double shape, std::size_t count, double* out) {
  const GammaSampler gamma(shape);
  Numbers u(count);
  source.normals(out, count);
  source.uniforms(u.data(), count);
  for (std::size_t i = 0; i < count; ++i) {
    out[i] =
        gamma.accepts(out[i], u[i]) ? gamma.proposal(out[i]) : gamma.raised_draw(source.stream());
  }
}

Sampler shifted_and_scaled(Standard standard, double shift, double scale) {
  return [=](Source& source, std::size_t count, double* out) {
    (source.*standard)(out, count);
    if (shift != 0 || scale != 1) kernels().shift_and_scale(shift, scale, out, count);
  };
}

// Applies a SIMD kernel to the draws of another sampler, and scales the result.
Sampler mapped(Sampler inner, std::string_view kernel, double constant = 0, double scale = 1) {
  return [=, inner = std::move(inner)](Source& source, std::size_t count, double* out) {
    inner(source, count, out);
    map_kernel(kernel, out, count, out, {constant});
    if (scale != 1) kernels().shift_and_scale(0, scale, out, count);
  };
}

template <typename Draw>
Sampler one_by_one(Draw draw) {
  return [draw](Source& source, std::size_t count, double* out) { source.fill(out, count, draw); };
}

Sampler gamma_sampler(double shape, double scale) {
  return [=](Source& source, std::size_t count, double* out) {
    draw_gammas(source, shape, count, out);
    if (scale != 1) kernels().shift_and_scale(0, scale, out, count);
  };
}

Sampler beta_sampler(double a, double b) {
  if (std::min(a, b) < 1)
    return one_by_one(
        [x = GammaSampler(a), y = GammaSampler(b)](Stream& s) { return draw_beta(s, x, y); });
  return [=](Source& source, std::size_t count, double* out) {
    Numbers rest(count);
    draw_gammas(source, a, count, out);
    draw_gammas(source, b, count, rest.data());
    for (std::size_t i = 0; i < count; ++i) out[i] /= out[i] + rest[i];
  };
}

Sampler student_sampler(double df, double ncp) {
  return [=](Source& source, std::size_t count, double* out) {
    Numbers factors(count);
    source.normals(out, count);
    draw_student_factors(source, df, count, factors.data());
    for (std::size_t i = 0; i < count; ++i) out[i] = (out[i] + ncp) * factors[i];
  };
}

// For the families whose first shape a non-centrality raises by a Poisson count.
template <typename Draw>
Sampler with_raised_shape(Parameters p, Draw draw) {
  return one_by_one([=, count = PoissonSampler(p.c / 2)](Stream& s) {
    return draw(s, p.a + (p.c > 0 ? count(s) : 0));
  });
}

Sampler negative_binomial_sampler(double size, double scale) {
  return one_by_one([scale, gamma = GammaSampler(size)](Stream& s) {
    const double mean = scale * gamma(s);
    return std::isinf(mean) ? mean : draw_poisson(s, mean);
  });
}

Sampler continuous_sampler(std::string_view family, Parameters p) {
  if (family == "unif") return shifted_and_scaled(&Source::uniforms, p.a, p.b - p.a);
  if (family == "norm") return shifted_and_scaled(&Source::normals, p.a, p.b);
  if (family == "exp") return shifted_and_scaled(&Source::exponentials, 0, p.b);
  if (family == "lnorm") return mapped(continuous_sampler("norm", p), "exp");
  if (family == "weibull")
    return mapped(shifted_and_scaled(&Source::exponentials, 0, 1), "power", 1 / p.a, p.b);
  if (family == "gamma") return gamma_sampler(p.a, p.b);
  if (family == "beta") return beta_sampler(p.a, p.b);
  if (family == "t" || family == "noncentral t") return student_sampler(p.a, p.c);
  if (family == "cauchy") {
    return one_by_one([p](Stream& s) {
      const double rise = s.normal();
      return p.a + p.b * rise / s.normal();
    });
  }
  if (family == "logis") {
    return [p](Source& source, std::size_t count, double* out) {
      source.uniforms(out, count);
      for (std::size_t i = 0; i < count; ++i) out[i] /= 1 - out[i];
      map_kernel("log", out, count, out);
      kernels().shift_and_scale(p.a, p.b, out, count);
    };
  }
  if (family == "laplace") {
    return one_by_one([p](Stream& s) {
      const double size = s.exponential();
      return p.a + p.b * std::copysign(size, s.uniform() - 0.5);
    });
  }
  if (family == "f") {
    return with_raised_shape(p, [p, below = GammaSampler(p.b)](Stream& s, double a) {
      const double log_above = GammaSampler(a).log_draw(s);
      return p.b / p.a * std::exp(log_above - below.log_draw(s));
    });
  }
  if (family == "noncentral gamma") {
    return with_raised_shape(p, [p](Stream& s, double a) { return p.b * draw_gamma(s, a); });
  }
  if (family == "noncentral beta") {
    return with_raised_shape(p, [p](Stream& s, double a) { return draw_beta(s, a, p.b); });
  }
  return nullptr;
}

}  // namespace

void draw_log_gammas(Source& source, double shape, std::size_t count, double* out) {
  draw_raised_gammas(source, shape, count, out);
  map_kernel("log", out, count, out);
  if (shape < 1) lower_log_shape(source, shape, count, out);
}

void draw_gammas(Source& source, double shape, std::size_t count, double* out) {
  if (shape < 1) {
    draw_log_gammas(source, shape, count, out);
    map_kernel("exp", out, count, out);
  } else {
    draw_raised_gammas(source, shape, count, out);
  }
}

void draw_student_factors(Source& source, double df, std::size_t count, double* out) {
  if (df < 2) {
    draw_log_gammas(source, df / 2, count, out);
    kernels().shift_and_scale(std::log(df / 2) / 2, -0.5, out, count);
    map_kernel("exp", out, count, out);
  } else {
    draw_gammas(source, df / 2, count, out);
    for (std::size_t i = 0; i < count; ++i) out[i] = df / 2 / out[i];
    map_kernel("sqrt", out, count, out);
  }
}

Sampler fastest_sampler(std::string_view family, Parameters p) {
  if (family == "binom") return one_by_one(BinomialSampler(p.a, p.b));
  if (family == "pois") return one_by_one(PoissonSampler(p.a));
  if (family == "geom") {
    return mapped(shifted_and_scaled(&Source::exponentials, 0, -1 / std::log1p(-p.a)), "floor");
  }
  if (family == "nbinom") return negative_binomial_sampler(p.a, (1 - p.b) / p.b);
  if (family == "nbinom by mean") return negative_binomial_sampler(p.a, p.b / p.a);
  return continuous_sampler(family, p);
}

}  // namespace buffon::draw
