// The standard families on the line.
#pragma once

#include <string_view>

#include "draw/univariate.h"

namespace buffon::draw {

// In the order of R's arguments, with a scale for a rate, and last any non-centrality.
struct Parameters {
  double a, b, c;
};

struct Family {
  std::string_view name;
  double (*log_density)(double x, Parameters);
  double (*log_cdf)(double x, Parameters, Tail);
  double (*quantile)(double log_p, Parameters, Tail);  // for p <= 1/2; null without a closed form
};

const Family& find_family(std::string_view name);

void family_log_densities(const Family& family, Parameters p, const double* x, std::size_t count,
                          double* out);

// The fastest exact method, or none if that is inversion.
Sampler fastest_sampler(std::string_view family, Parameters parameters);

// A method that R/dist-families.R lists for the family.
Sampler textbook_sampler(std::string_view family, std::string_view method, Parameters parameters,
                         Worker& worker);

// Gamma draws of scale 1, or their logs.
void draw_gammas(Source& source, double shape, std::size_t count, double* out);
void draw_log_gammas(Source& source, double shape, std::size_t count, double* out);

// Draws of sqrt(df / V) for a chi-square V, which turn normals into Student's t.
void draw_student_factors(Source& source, double df, std::size_t count, double* out);

// The spec's numbers are the three parameters, then a rough centre and spread.
std::unique_ptr<Univariate> make_family(const Spec& spec, Worker& worker);

// Gamma with scale 1, for the laws that are built from it.
std::unique_ptr<Univariate> make_gamma(double shape, Worker& worker);

}  // namespace buffon::draw
