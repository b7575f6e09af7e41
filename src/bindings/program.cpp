#include <string>

#include "bindings/program-data.h"
#include "engine/native-function.h"
#include "optimise/passes.h"

namespace buffon {
namespace {

// Draws through R's own functions, so that a program and its function can be given the same ones.
class RDraws final : public Draws {
 public:
  double draw(const RandomFunction& function, double a, double b) override {
    const Rcpp::Function in_r(function.name, stats());
    const char* second = function.second_parameter;
    return Rcpp::as<double>(second != nullptr ? in_r(1, a, Rcpp::Named(second) = b) : in_r(1, a));
  }

  void sample(std::size_t population, const double* weights, bool replace, double* out,
              std::size_t count) override {
    Rcpp::RObject prob;
    if (weights != nullptr) prob = Rcpp::NumericVector(weights, weights + population);
    const Rcpp::NumericVector drawn =
        Rcpp::Language("sample.int", population, count, replace, prob).eval(R_BaseEnv);
    std::copy(drawn.begin(), drawn.end(), out);
  }

 private:
  static Rcpp::Environment stats() { return Rcpp::Environment::namespace_env("stats"); }
};

// Returns use(target) for a target of the function, on the main thread.
template <typename Use>
auto with_target(const Rcpp::Environment& function, Use use) {
  return with_worker([&](Worker& worker) {
    const std::unique_ptr<UserFunction> user_function = as_user_function(function);
    const auto* native = dynamic_cast<const NativeFunction*>(user_function.get());
    RDraws draws;
    return use(*(native ? native->target(worker, &draws) : user_function->target(worker)));
  });
}

void check_inputs(const Rcpp::Environment& function, R_xlen_t inputs) {
  if (inputs != Rf_xlength(function.get("example")))
    Rcpp::stop("`points` has the wrong dimensions.");
}

}  // namespace

}  // namespace buffon

// The results at points, with a column for each point.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_evaluate(const Rcpp::Environment& fn, const Rcpp::NumericMatrix& points) {
  buffon::check_inputs(fn, points.nrow());
  Rcpp::NumericMatrix results(Rcpp::as<int>(fn.get("outputs")), points.ncol());
  return buffon::with_target(fn, [&](buffon::Target& target) {
    const double* point = points.begin();
    const R_xlen_t inputs = points.nrow();
    const R_xlen_t outputs = results.nrow();
    for (R_xlen_t i = 0, n = points.ncol(); i < n; ++i) {
      target.evaluate(point + i * inputs, results.begin() + i * outputs);
    }
    return results;
  });
}

// The results at points that are evaluated as one batch, with a row for each point.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_evaluate_batch(const Rcpp::Environment& fn,
                                       const Rcpp::NumericMatrix& points) {
  buffon::check_inputs(fn, points.ncol());
  Rcpp::NumericMatrix results(points.nrow(), Rcpp::as<int>(fn.get("outputs")));
  return buffon::with_target(fn, [&](buffon::Target& target) {
    target.batch(points.begin(), points.nrow(), results.begin());
    return results;
  });
}

// The `value` and the `gradient` at points, with a column for each point.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_gradient(const Rcpp::Environment& fn, const Rcpp::NumericMatrix& points) {
  const R_xlen_t inputs = points.nrow();
  buffon::check_inputs(fn, inputs);
  Rcpp::NumericVector values(points.ncol());
  Rcpp::NumericMatrix gradients = Rcpp::no_init(points.nrow(), points.ncol());
  return buffon::with_target(fn, [&](buffon::Target& target) {
    for (R_xlen_t i = 0, n = values.size(); i < n; ++i) {
      values[i] = target.gradient(points.begin() + i * inputs, gradients.begin() + i * inputs);
    }
    return Rcpp::List::create(Rcpp::Named("value") = values, Rcpp::Named("gradient") = gradients);
  });
}

// [[Rcpp::export(rng = false)]]
int cpp_program_format() { return buffon::kProgramFormat; }

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_program_traits(SEXP program) {
  return buffon::with_r_errors([&] {
    const std::shared_ptr<const buffon::ExecutionPlan> plan = buffon::plan_of(program);
    return Rcpp::List::create(
        Rcpp::Named("piecewise_constant") = !plan->is_active(plan->program().output),
        Rcpp::Named("has_steps") = plan->has_steps());
  });
}

// Dead code elimination for the translator, whose draft of a program need not be valid yet.
// [[Rcpp::export(rng = false)]]
std::vector<bool> cpp_needed_instructions(SEXP draft) {
  return buffon::needed_instructions(buffon::as_program(draft));
}

// The operations that run for one point, after optimisation.
// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_planned_operations(SEXP program) {
  return buffon::with_r_errors([&] {
    const std::shared_ptr<const buffon::ExecutionPlan> plan = buffon::plan_of(program);
    std::vector<std::string> names;
    for (const buffon::Instruction& instruction : plan->program().code) {
      names.emplace_back(instruction.operation->name);
    }
    return names;
  });
}

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_simd_paths() { return buffon::simd_paths(); }

// [[Rcpp::export(rng = false)]]
std::string cpp_simd_path() { return buffon::with_r_errors(buffon::choose_simd_path); }
