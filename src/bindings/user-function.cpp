// Makes a UserFunction, either from a program or as a callback that R evaluates.
#include <algorithm>
#include <vector>

#include "bindings/program-data.h"
#include "engine/native-function.h"
#include "math/differences.h"

namespace buffon {
namespace {

class CallbackFunction : public UserFunction {
 public:
  CallbackFunction(const Rcpp::Environment& function, std::function<void()> around)
      : around(std::move(around)),
        function_(function),
        call_(function.get("call")),
        frame_(function.get("frame")),
        example_(function.get("example")),
        names_(Rf_getAttrib(example_, R_NamesSymbol)),
        outputs_(Rcpp::as<std::size_t>(function.get("outputs"))) {}

  std::size_t inputs() const override { return example_.size(); }
  std::size_t outputs() const override { return outputs_; }
  bool is_native() const override { return false; }
  std::unique_ptr<Target> target(Worker& worker) const override;

  const std::function<void()> around;

  void call(const double* point, double* results) const {
    try {
      const Rcpp::Shield<SEXP> result(Rcpp::unwindProtect([&] { return call_unprotected(point); }));
      if (TYPEOF(result) == REALSXP && Rf_xlength(result) == static_cast<R_xlen_t>(outputs_) &&
          !Rf_isObject(result)) {
        std::copy_n(REAL(result), outputs_, results);
      } else {
        copy_unusual_result(result, results);
      }
    } catch (...) {
      // This tells the R code which function raised the error.
      function_.assign("failed", true);
      throw;
    }
  }

 private:
  // Each call allocates a new vector, because the function may keep the one that it was given.
  SEXP call_unprotected(const double* point) const {
    SEXP x = PROTECT(Rf_allocVector(REALSXP, example_.size()));
    std::copy_n(point, example_.size(), REAL(x));
    if (!names_.isNULL()) Rf_setAttrib(x, R_NamesSymbol, names_);
    Rf_defineVar(point_symbol_, x, frame_);
    UNPROTECT(1);
    return Rf_eval(call_, frame_);
  }

  void copy_unusual_result(SEXP result, double* results) const {
    // The list stops R from evaluating a result that is a call or a symbol.
    const Rcpp::Function check("check_boxed_result", Rcpp::Environment::namespace_env("buffon"));
    const Rcpp::NumericVector numbers = check(Rcpp::List::create(result), function_);
    std::copy_n(numbers.begin(), outputs_, results);
  }

  Rcpp::Environment function_;
  Rcpp::RObject call_;
  Rcpp::Environment frame_;
  Rcpp::NumericVector example_;
  Rcpp::RObject names_;
  std::size_t outputs_;
  SEXP point_symbol_ = Rf_install(".point");
};

class CallbackTarget : public Target {
 public:
  explicit CallbackTarget(const CallbackFunction& function)
      : function_(function), results_(function.outputs()) {}

  void evaluate(const double* point, double* results) override {
    function_.around();
    function_.call(point, results);
    function_.around();
  }

  double value(const double* point) override {
    function_.call(point, results_.data());
    return results_[0];
  }

  double gradient(const double* point, double* gradient) override {
    const double result = value(point);
    if (std::isfinite(result)) {
      const auto f = [this](const double* x) { return value(x); };
      central_differences(f, point, function_.inputs(), result, gradient);
    } else {
      std::fill_n(gradient, function_.inputs(), R_NaN);
    }
    return result;
  }

  void batch(const double* points, std::size_t count, double* results) override {
    batch_by_points(*this, function_, points, count, results);
  }

 private:
  const CallbackFunction& function_;
  std::vector<double> results_;
};

std::unique_ptr<Target> CallbackFunction::target(Worker& /*worker*/) const {
  return std::make_unique<CallbackTarget>(*this);
}

}  // namespace

std::unique_ptr<UserFunction> as_user_function(const Rcpp::Environment& function,
                                               std::function<void()> around) {
  if (Rcpp::as<std::string>(function.get("engine")) != "native") {
    return std::make_unique<CallbackFunction>(function, std::move(around));
  }
  const double id = function.exists("id") ? Rcpp::as<double>(function.get("id")) : 0;
  auto native = std::make_unique<NativeFunction>(plan_of(function.get("program")), id);
  if (native->inputs() != static_cast<std::size_t>(Rf_xlength(function.get("example"))) ||
      native->outputs() != Rcpp::as<std::size_t>(function.get("outputs"))) {
    refuse_program("its argument or its result has the wrong size");
  }
  return native;
}

}  // namespace buffon
