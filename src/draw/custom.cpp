#include "draw/custom.h"

#include <algorithm>
#include <optional>

#include "draw/inverse-table.h"
#include "math/numbers.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

// A density that should end at zero may round to just below it.
constexpr double kRoundingOfZero = -1e-14;

Failure missing(const std::string& function, const std::string& purpose) {
  return {"missing_function", "A custom law needs a `" + function + "` function " + purpose + "."};
}

void take_logs(const Spec& spec, const double* points, std::size_t count, double* values) {
  const double* end = values + count;
  const auto is_negative = [](double value) { return value < 0; };
  for (double* value = values; (value = std::find_if(value, values + count, is_negative)) < end;) {
    if (*value < kRoundingOfZero) {
      const Numbers point = point_at(points, count, spec.dimension(), value - values);
      throw Failure("bad_density",
                    "`" + spec.density.label + "` is " + describe(*value) + " at " +
                        describe(point) +
                        ", but a density cannot be negative.\nIs it a log density, or does it need "
                        "`lower` and `upper`?",
                    point);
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

class Custom : public Distribution {
 public:
  Custom(const Spec& spec, Worker& worker)
      : spec_(spec),
        random_(spec.random.function ? spec.random.function->target(worker) : nullptr),
        log_density_(spec.density.function ? custom_log_density(spec, worker) : nullptr) {}

  std::size_t dimension() const override { return spec_.dimension(); }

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
    throw Failure("missing_function", "A custom law in several dimensions has no quantiles.");
  }

 private:
  const Spec& spec_;
  std::unique_ptr<Target> random_;
  BatchFunction log_density_;
};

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
      const double p = u[bad - points];
      throw Failure("bad_result",
                    "`" + spec_.quantile.label + "` is NA or NaN at " + describe(Numbers{p}) + ".",
                    {p});
    }
  }

  double log_cdf(double x, Tail tail) override { return log_cdf_from_quantiles(x, tail); }
  bool has_exact_tails() const override { return false; }

 private:
  double inner_quantile(double log_p, Tail tail) override {
    const double u = lower_tail_probability(log_p, tail);
    double x = 0;
    from_uniforms(&u, 1, &x);
    return x;
  }

  const Inversion& inversion() {
    if (!inversion_) {
      if (!spec_.density.function || has_atoms()) throw missing("quantile", "for this");
      inversion_ = invert_density(spec_, worker());
    }
    return *inversion_;
  }

  const Spec& spec_;
  Custom custom_;
  std::unique_ptr<Target> quantile_;
  std::optional<Inversion> inversion_;
};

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
    // A stand-in for the few that are outside costs less than moving all the others.
    const std::size_t stand_in =
        std::find(is_inside.begin(), is_inside.end(), 1) - is_inside.begin();
    Numbers mended(points, points + count * d);
    for (const std::size_t i : outside) {
      for (std::size_t j = 0; j < d; ++j) mended[j * count + i] = points[j * count + stand_in];
    }
    everywhere(mended.data(), count, out);
    for (const std::size_t i : outside) out[i] = -kInfinity;
  };
}

std::unique_ptr<Distribution> make_custom(const Spec& spec, Worker& worker) {
  return std::make_unique<Custom>(spec, worker);
}

std::unique_ptr<Univariate> make_univariate_custom(const Spec& spec, Worker& worker) {
  return std::make_unique<UnivariateCustom>(spec, worker);
}

}  // namespace buffon::draw
