#include "draw/custom.h"

#include <algorithm>
#include <optional>

#include "draw/doubles.h"
#include "draw/inverse-table.h"

namespace buffon::draw {
namespace {

// A density that should end at zero may round to just below it.
constexpr double kRoundingOfZero = -1e-14;

Failure missing(const std::string& function, const std::string& purpose) {
  return {"missing_function", "A custom distribution needs `" + function + "` " + purpose + "."};
}

void take_logs(const Spec& spec, const double* points, std::size_t count, double* values) {
  const double* end = values + count;
  const auto is_negative = [](double value) { return value < 0; };
  for (double* value = values; (value = std::find_if(value, values + count, is_negative)) < end;) {
    if (*value < kRoundingOfZero) {
      throw failure_at("bad_density", point_at(points, count, spec.dimension(), value - values),
                       "`" + spec.density.label + "` is " + describe(*value) +
                           " at {}, but a density cannot be negative.\nIs it a log density, or "
                           "does it need `lower` and `upper`?");
    }
    *value = 0;
  }
  map_kernel("log", values, count, values);
}

// A point is listed once for each coordinate that is out of bounds.
Indices points_outside(const Spec& spec, const double* points, std::size_t count) {
  Indices outside;
  for (std::size_t j = 0; j < spec.dimension(); ++j) {
    const double lower = spec.lower[j];
    const double upper = spec.upper[j];
    if (std::isinf(lower) && std::isinf(upper)) continue;
    const double* column = points + j * count;
    const double* end = column + count;
    const auto is_outside = [=](double x) { return x < lower || x > upper; };
    for (const double* x = column; (x = std::find_if(x, end, is_outside)) != end; ++x)
      outside.push_back(x - column);
  }
  return outside;
}

// A call of the spec's `random` gives one point, or a matrix with a row for each of several.
class Custom : public Distribution {
 public:
  Custom(const Spec& spec, Worker& worker)
      : Distribution(spec),
        spec_(spec),
        random_(spec.random.function ? spec.random.function->target(worker) : nullptr),
        log_density_(spec.density.function ? custom_log_density(spec, worker) : nullptr) {}

  void draw(Source& source, std::size_t count, double* points) override {
    if (!random_) throw missing("random", "to be drawn from in several dimensions");
    random_->draw_from(source.stream());
    const std::size_t d = dimension();
    const std::size_t rows = spec_.random.function->outputs() / d;
    const Numbers no_inputs(count);
    if (rows == 1) {
      random_->batch(no_inputs.data(), count, points);
    } else {
      Numbers matrix(rows * d);
      for (std::size_t done = 0; done < count; done += rows) {
        random_->evaluate(no_inputs.data(), matrix.data());
        for (std::size_t j = 0; j < d; ++j) {
          std::copy_n(&matrix[j * rows], std::min(rows, count - done), points + j * count + done);
        }
      }
    }
    if (std::any_of(points, points + count * d, [](double x) { return std::isnan(x); })) {
      throw Failure("bad_result", "`" + spec_.random.label + "` returned NA or NaN.");
    }
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    if (!log_density_) throw missing("log_density", "to have a density");
    log_density_(points, count, out);
  }

  void from_uniforms(const double* /*u*/, std::size_t /*count*/, double* /*points*/) override {
    throw Failure("missing_function", "A multivariate custom distribution has no quantiles.");
  }

 private:
  const Spec& spec_;
  std::unique_ptr<Target> random_;
  BatchFunction log_density_;
};
const Registration<Custom> kCustom("custom");

// Without a quantile function, the quantiles come from numerical inversion of the density. The
// spec's first number is 1 if the density must be normalised over its bounds. The others are points
// where it has mass.
class UnivariateCustom : public Univariate {
 public:
  UnivariateCustom(const Spec& spec, Worker& worker)
      : Univariate(spec, worker),
        spec_(spec),
        custom_(spec, worker),
        quantile_(spec.quantile.function ? spec.quantile.function->target(worker) : nullptr) {
    if (!spec.random.function || spec.method == "inversion") return;
    set_sampler([this](Source& source, std::size_t count, double* out) {
      custom_.draw(source, count, out);
    });
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    custom_.log_density(points, count, out);
    if (spec_.numbers.at(0) != 0) kernels().shift_and_scale(-inversion().log_mass, 1, out, count);
  }

  void from_uniforms(const double* u, std::size_t count, double* points) override {
    if (!quantile_) {
      inversion().table.invert(u, count, points);
      return;
    }
    quantile_->batch(u, count, points);
    const double* bad =
        std::find_if(points, points + count, [](double x) { return std::isnan(x); });
    if (bad < points + count) {
      throw failure_at("bad_result", {u[bad - points]},
                       "`" + spec_.quantile.label + "` is NA or NaN at {}.");
    }
  }

  // Searches the quantiles by bisection.
  double log_cdf(double x, Tail tail) override {
    if (x < lower() || x >= upper()) return all_or_none(x >= upper(), tail);
    double reached = 0;
    double passed = 1;
    for (double p = 0.5; p != reached; p = middle_double(reached, passed))
      (quantile(std::log(p), Tail::kLower) <= x ? reached : passed) = p;
    return tail == Tail::kLower ? std::log(reached) : std::log1p(-reached);
  }

  bool has_exact_tails() const override { return false; }

 private:
  double inner_quantile(double log_p, Tail tail) override {
    const double u = std::clamp(tail == Tail::kLower ? std::exp(log_p) : -std::expm1(log_p), 1e-300,
                                1 - 0x1p-53);
    double x = 0;
    from_uniforms(&u, 1, &x);
    return x;
  }

  const Inversion& inversion() {
    if (!inversion_) {
      if (!spec_.density.function || has_atoms()) throw missing("quantile", "to have quantiles");
      inversion_ = invert_density(spec_, worker());
    }
    return *inversion_;
  }

  const Spec& spec_;
  Custom custom_;
  std::unique_ptr<Target> quantile_;
  std::optional<Inversion> inversion_;
};
const Registration<UnivariateCustom> kUnivariateCustom("univariate custom");

}  // namespace

BatchFunction custom_log_density(const Spec& spec, Worker& worker) {
  const std::shared_ptr<Target> target = spec.density.function->target(worker);
  BatchFunction everywhere = [target, &spec](const double* points, std::size_t count, double* out) {
    target->batch(points, count, out);
    if (!spec.is_density_log) take_logs(spec, points, count, out);
  };
  return [everywhere, &spec](const double* points, std::size_t count, double* out) {
    const std::size_t d = spec.dimension();
    const Indices outside = points_outside(spec, points, count);
    if (outside.empty()) {
      everywhere(points, count, out);
      return;
    }
    std::vector<char> is_inside(count, 1);
    for (const std::size_t i : outside) is_inside[i] = 0;
    if (2 * outside.size() >= count) {
      evaluate_where([&](std::size_t i) { return is_inside[i] != 0; }, everywhere, points, count, d,
                     out);
      return;
    }
    // Replacing the few outside points by an inside one costs less than gathering all the others.
    const std::size_t stand_in =
        std::find(is_inside.begin(), is_inside.end(), 1) - is_inside.begin();
    Numbers patched(points, points + count * d);
    for (const std::size_t i : outside) {
      for (std::size_t j = 0; j < d; ++j) patched[j * count + i] = points[j * count + stand_in];
    }
    everywhere(patched.data(), count, out);
    for (const std::size_t i : outside) out[i] = -kInfinity;
  };
}

}  // namespace buffon::draw
