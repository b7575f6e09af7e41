#include "draw/family.h"

#include <algorithm>

#include "math/numbers.h"

namespace buffon::draw {
namespace {

class FamilyMember : public Univariate {
 public:
  FamilyMember(const Spec& spec, Worker& worker)
      : Univariate(spec, worker),
        family_(find_family(spec.kind)),
        parameters_{spec.numbers.at(0), spec.numbers.at(1), spec.numbers.at(2)},
        centre_(spec.numbers.at(3)),
        spread_(spec.numbers.at(4)) {
    if (spec.method == "inversion" || adopt_table_method(spec.method)) return;
    set_sampler(spec.method == "auto"
                    ? fastest_sampler(family_.name, parameters_)
                    : textbook_sampler(family_.name, spec.method, parameters_, worker));
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    family_log_densities(family_, parameters_, points, count, out);
  }

  double log_cdf(double x, Tail tail) override {
    if (x < lower() || x >= upper())
      return (x >= upper()) == (tail == Tail::kLower) ? 0 : -kInfinity;
    return family_.log_cdf(has_atoms() ? std::floor(x) : x, parameters_, tail);
  }

  // The commonest laws skip the logs of the general way.
  void from_uniforms(const double* u, std::size_t count, double* points) override {
    const auto [a, b, unused] = parameters_;
    if (family_.name == "unif") {
      std::copy_n(u, count, points);
      kernels().shift_and_scale(a, b - a, points, count);
    } else if (family_.name == "norm") {
      for (std::size_t i = 0; i < count; ++i) points[i] = a + b * normal_quantile(u[i]);
    } else if (family_.name == "exp") {
      map_kernel("negate", u, count, points);
      map_kernel("log1p", points, count, points);
      kernels().shift_and_scale(0, -b, points, count);
    } else {
      Univariate::from_uniforms(u, count, points);
    }
  }

 private:
  double inner_quantile(double log_p, Tail tail) override {
    return family_.quantile != nullptr ? family_.quantile(log_p, parameters_, tail)
                                       : Univariate::inner_quantile(log_p, tail);
  }

  double guess(double log_p, Tail tail) override {
    const double x =
        centre_ + (tail == Tail::kLower ? spread_ : -spread_) * normal_quantile_of_log(log_p);
    return lower() < x && x < upper() ? x : centre_;
  }

  const Family& family_;
  Parameters parameters_;
  double centre_;
  double spread_;
};

}  // namespace

std::unique_ptr<Univariate> make_family(const Spec& spec, Worker& worker) {
  return std::make_unique<FamilyMember>(spec, worker);
}

std::unique_ptr<Univariate> make_gamma(double shape, Worker& worker) {
  Spec spec;
  spec.kind = "gamma";
  spec.method = "inversion";
  spec.numbers = {shape, 1, 0, shape, std::sqrt(shape)};
  spec.lower = {0};
  spec.upper = {kInfinity};
  return make_family(spec, worker);
}

}  // namespace buffon::draw
