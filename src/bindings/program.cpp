#include <string>

#include "bindings/callback.h"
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

// Calls `use` with a target of the function, on the main thread.
template <typename Use>
void with_target(const Rcpp::Environment& function, Use use) {
  with_r_errors([&] {
    const std::unique_ptr<UserFunction> user_function = as_user_function(function);
    const auto* native = dynamic_cast<const NativeFunction*>(user_function.get());
    RDraws draws;
    Runner(0, poll_r(R_NilValue)).run(1, 1, [&](std::size_t, Worker& worker) {
      use(*(native != nullptr ? native->target(worker, &draws) : user_function->target(worker)));
    });
  });
}

void check_inputs(const Rcpp::Environment& function, R_xlen_t inputs) {
  if (inputs != Rf_xlength(function.get("example"))) Rcpp::stop("A point has the wrong length.");
}

}  // namespace

std::unique_ptr<UserFunction> as_user_function(const Rcpp::Environment& function) {
  if (Rcpp::as<std::string>(function.get("engine")) != "native") return callback_function(function);
  const double id = function.exists("id") ? Rcpp::as<double>(function.get("id")) : 0;
  auto native = std::make_unique<NativeFunction>(plan_of(function.get("program")), id);
  if (native->inputs() != static_cast<std::size_t>(Rf_xlength(function.get("example"))) ||
      native->outputs() != Rcpp::as<std::size_t>(function.get("outputs"))) {
    refuse_program("its point or its result has the wrong size");
  }
  return native;
}

}  // namespace buffon

// The results at points, with a column for each point.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_evaluate(const Rcpp::Environment& fn, const Rcpp::NumericMatrix& points) {
  buffon::check_inputs(fn, points.nrow());
  Rcpp::NumericMatrix results(Rcpp::as<int>(fn.get("outputs")), points.ncol());
  buffon::with_target(fn, [&](buffon::Target& target) {
    const double* point = points.begin();
    const R_xlen_t inputs = points.nrow();
    const R_xlen_t outputs = results.nrow();
    for (R_xlen_t i = 0, n = points.ncol(); i < n; ++i) {
      target.evaluate(point + i * inputs, results.begin() + i * outputs);
    }
  });
  return results;
}

// The same as one batch, with a row for each point.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_evaluate_batch(const Rcpp::Environment& fn,
                                       const Rcpp::NumericMatrix& points) {
  buffon::check_inputs(fn, points.ncol());
  Rcpp::NumericMatrix results(points.nrow(), Rcpp::as<int>(fn.get("outputs")));
  buffon::with_target(fn, [&](buffon::Target& target) {
    target.batch(points.begin(), points.nrow(), results.begin());
  });
  return results;
}

// The `value` and the `gradient` at points, with a column for each point.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_gradient(const Rcpp::Environment& fn, const Rcpp::NumericMatrix& points) {
  const R_xlen_t inputs = points.nrow();
  buffon::check_inputs(fn, inputs);
  Rcpp::NumericVector values(points.ncol());
  Rcpp::NumericMatrix gradients = Rcpp::no_init(points.nrow(), points.ncol());
  buffon::with_target(fn, [&](buffon::Target& target) {
    for (R_xlen_t i = 0, n = values.size(); i < n; ++i) {
      values[i] = target.gradient(points.begin() + i * inputs, gradients.begin() + i * inputs);
    }
  });
  return Rcpp::List::create(Rcpp::Named("value") = values, Rcpp::Named("gradient") = gradients);
}

// [[Rcpp::export(rng = false)]]
int cpp_program_format() { return buffon::kProgramFormat; }

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_program_traits(SEXP program) {
  return buffon::with_r_errors([&] {
    const std::shared_ptr<const buffon::Plan> plan = buffon::plan_of(program);
    return Rcpp::List::create(
        Rcpp::Named("piecewise_constant") = !plan->is_active(plan->program().output),
        Rcpp::Named("has_steps") = plan->has_steps());
  });
}

// For the translator's own draft of a program.
// [[Rcpp::export(rng = false)]]
std::vector<bool> cpp_needed_instructions(SEXP draft) {
  return buffon::needed_instructions(buffon::as_program(draft));
}

// The operations that run for one point, after optimisation.
// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_planned_operations(SEXP program) {
  return buffon::with_r_errors([&] {
    const std::shared_ptr<const buffon::Plan> plan = buffon::plan_of(program);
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
