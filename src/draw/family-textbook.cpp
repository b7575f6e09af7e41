// The methods of the textbooks, as they are taught. R has checked that each suits its parameters.
#include <algorithm>
#include <utility>

#include "draw/family.h"
#include "math/density.h"
#include "math/numbers.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

using Pair = std::pair<double, double>;

Pair box_muller(Stream& stream) {
  const double radius = std::sqrt(-2 * std::log(stream.uniform()));
  const double angle = 2 * kPi * stream.uniform();
  return {radius * std::cos(angle), radius * std::sin(angle)};
}

Pair polar(Stream& stream) {
  while (true) {
    const double x = 2 * stream.uniform() - 1;
    const double y = 2 * stream.uniform() - 1;
    const double square = x * x + y * y;
    if (square >= 1) continue;
    const double stretch = std::sqrt(-2 * std::log(square) / square);
    return {x * stretch, y * stretch};
  }
}

double normal_from_exponential(Stream& stream) {
  while (true) {
    const double x = stream.exponential();
    if (2 * stream.exponential() > (x - 1) * (x - 1)) return stream.uniform() < 0.5 ? -x : x;
  }
}

template <typename Term>
double sum_of(double terms, Term term) {
  double sum = 0;
  for (auto left = static_cast<std::size_t>(terms); left > 0; --left) sum += term();
  return sum;
}

double chi_square_from_normals(Stream& stream, double df) {
  return sum_of(df, [&] {
    const double z = stream.normal();
    return z * z;
  });
}

// Counts the uniforms whose product stays above exp(-mean). A mean for which that would underflow
// is split into a sum.
double poisson_from_product(Stream& stream, double mean) {
  constexpr double kLargestPart = 500;
  const double parts = std::ceil(mean / kLargestPart);
  return sum_of(parts, [&, least = std::exp(-mean / parts)] {
    double count = 0;
    double product = stream.uniform();
    for (; product > least; ++count) product *= stream.uniform();
    return count;
  });
}

// Under a flat envelope at the height of the mode.
double beta_by_rejection(Stream& stream, Parameters p, double log_height) {
  while (true) {
    const double x = stream.uniform();
    if (log_height - stream.exponential() <= log_density_beta(x, p.a, p.b)) return x;
  }
}

Sampler normals_in_pairs(Pair (*draw_pair)(Stream&), Parameters p) {
  return [=](Source& source, std::size_t count, double* out) {
    for (std::size_t i = 0; i < count; i += 2) {
      const auto [first, second] = draw_pair(source.stream());
      out[i] = p.a + p.b * first;
      if (i + 1 < count) out[i + 1] = p.a + p.b * second;
    }
  };
}

std::function<double(Stream&)> single_draw(std::string_view family, std::string_view method,
                                           Parameters p) {
  if (family == "norm") return [p](Stream& s) { return p.a + p.b * normal_from_exponential(s); };
  if (family == "gamma" && method == "sum") {
    return [p](Stream& s) { return p.b * sum_of(p.a, [&] { return s.exponential(); }); };
  }
  if (family == "gamma")
    return [p](Stream& s) { return p.b / 2 * chi_square_from_normals(s, 2 * p.a); };
  if (family == "t") {
    return [p](Stream& s) {
      const double z = s.normal();
      return z / std::sqrt(chi_square_from_normals(s, p.a) / p.a);
    };
  }
  if (family == "binom")
    return [p](Stream& s) { return sum_of(p.a, [&] { return s.uniform() < p.b ? 1 : 0; }); };
  if (family == "pois") return [p](Stream& s) { return poisson_from_product(s, p.a); };
  if (family == "beta") {
    const double mode = p.a + p.b > 2 ? (p.a - 1) / (p.a + p.b - 2) : 0.5;
    return [p, log_height = log_density_beta(mode, p.a, p.b)](Stream& s) {
      return beta_by_rejection(s, p, log_height);
    };
  }
  throw Failure("bad_argument", "The family has no such `method`.");
}

}  // namespace

Sampler textbook_sampler(std::string_view family, std::string_view method, Parameters parameters,
                         Worker& worker) {
  if (method == "box_muller") return normals_in_pairs(box_muller, parameters);
  if (method == "polar") return normals_in_pairs(polar, parameters);
  return [&worker, draw = single_draw(family, method, parameters)](Source& source,
                                                                   std::size_t count, double* out) {
    for (std::size_t i = 0; i < count; ++i) {
      if (i % 16 == 15) worker.check();
      out[i] = draw(source.stream());
    }
  };
}

}  // namespace buffon::draw
