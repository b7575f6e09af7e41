// The fast path for calling a translated function. An optimiser calls it many times, and checking
// each argument in R and setting up the engine would take far longer than most functions do.
#include <chrono>
#include <cstring>
#include <optional>

#include "bindings/fields.h"
#include "bindings/program-data.h"
#include "engine/interpreter.h"

namespace buffon {
namespace {

bool is_native_scalar(SEXP state) {
  SEXP format = field(state, "format");
  SEXP engine = field(state, "engine");
  return TYPEOF(format) == INTSXP && Rf_xlength(format) == 1 &&
         *INTEGER(format) == kProgramFormat && TYPEOF(engine) == STRSXP &&
         Rf_xlength(engine) == 1 && std::strcmp(CHAR(STRING_ELT(engine, 0)), "native") == 0 &&
         Rf_xlength(field(state, "result")) == 1;
}

// Whether `x` is a vector of finite doubles that has the example's length, and its names or none.
bool is_plain_point(SEXP x, SEXP example) {
  if (TYPEOF(x) != REALSXP || Rf_isObject(x) || Rf_isArray(x) || TYPEOF(example) != REALSXP ||
      Rf_xlength(x) != Rf_xlength(example)) {
    return false;
  }
  SEXP names = Rf_getAttrib(x, R_NamesSymbol);
  return std::all_of(REAL(x), REAL(x) + Rf_xlength(x),
                     [](double at) { return std::isfinite(at); }) &&
         (Rf_isNull(names) ||
          R_compute_identical(names, Rf_getAttrib(example, R_NamesSymbol), 0) != 0);
}

// The interpreters of one plan, which are kept from one call to the next.
struct DirectCaller {
  std::shared_ptr<const ExecutionPlan> plan;
  std::optional<Interpreter> for_values;
  std::optional<Interpreter> for_gradients;

  // Also writes the gradient, unless that pointer is null. Returns NaN at a trap.
  double call(const double* point, double* gradient, Worker& worker) {
    std::optional<Interpreter>& interpreter = gradient ? for_gradients : for_values;
    if (!interpreter)
      interpreter.emplace(*plan, worker, gradient ? RunMode::kGradient : RunMode::kValue);
    interpreter->run_on(worker);
    try {
      return gradient ? interpreter->differentiate(point, gradient) : *interpreter->run(point);
    } catch (const Trap&) {
      return NAN;
    }
  }
};

}  // namespace
}  // namespace buffon

// The value or the gradient at `x`, or NULL if the call must take the checked path in R.
// [[Rcpp::export(rng = false)]]
SEXP cpp_call_directly(SEXP state, SEXP x, bool wants_gradient) {
  using namespace buffon;
  using Clock = std::chrono::steady_clock;
  static std::unique_ptr<DirectCaller> kept;
  if (!is_native_scalar(state) || !is_plain_point(x, field(state, "example"))) return R_NilValue;
  return with_worker([&](Worker& worker) -> SEXP {
    const Clock::time_point start = Clock::now();
    const std::shared_ptr<const ExecutionPlan> plan = plan_of(field(state, "program"));
    const Program& program = plan->program();
    const auto size = static_cast<std::size_t>(Rf_xlength(x));
    if (program.size(kPointSlot) != size || program.size(program.output) != 1) return R_NilValue;
    std::unique_ptr<DirectCaller> caller = std::move(kept);
    if (!caller || caller->plan != plan) {
      caller = std::make_unique<DirectCaller>();
      caller->plan = plan;
    }
    Rcpp::NumericVector result(wants_gradient ? size : 1);
    const double value = caller->call(REAL(x), wants_gradient ? result.begin() : nullptr, worker);
    // A slow call may hold much memory and gains little from the cache, so it is not kept.
    if (Clock::now() - start < std::chrono::milliseconds(1)) kept = std::move(caller);
    if (std::isnan(value)) return R_NilValue;
    if (!wants_gradient) return Rf_ScalarReal(value);
    Rf_setAttrib(result, R_NamesSymbol, Rf_getAttrib(x, R_NamesSymbol));
    return result;
  });
}
