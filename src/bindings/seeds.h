// Seeds R's generator for callbacks. R/run-seeds.R says which rule serves what.
#pragma once

#include <algorithm>
#include <utility>

#include "bindings/common.h"
#include "mcmc/chains.h"

namespace buffon {

inline SEXP read_r_seed() {
  return Rcpp::Environment::global_env().get(Rcpp::Symbol(R_SeedsSymbol));
}
inline void write_r_seed(SEXP state) { Rf_defineVar(R_SeedsSymbol, state, R_GlobalEnv); }

// The state is that of R's default generator, whatever RNGkind() says in this process.
inline void seed_replicate(const Key& key, std::size_t replicate) {
  constexpr int kDefaultKinds = 10403;
  constexpr int kTwisterWords = 624;
  Stream stream({key[1], ~key[0]}, replicate);
  Rcpp::unwindProtect([&] {
    SEXP state = PROTECT(Rf_allocVector(INTSXP, 2 + kTwisterWords));
    int* words = INTEGER(state);
    words[0] = kDefaultKinds;
    words[1] = kTwisterWords;
    std::generate_n(words + 2, kTwisterWords, [&] { return static_cast<int>(stream.bits()); });
    write_r_seed(state);
    UNPROTECT(1);
    return R_NilValue;
  });
}

namespace mcmc {

// Each chain has two states of R's generator: one for the functions that are meant to draw, and one
// for the rest. So a target that calls set.seed() cannot make the proposals repeat.
class CallbackSeeds final : public RoundObserver {
 public:
  // `seeds` is a list of two values of .Random.seed for each chain, or NULL if nothing calls R.
  CallbackSeeds(SEXP seeds, const Rcpp::Environment& out)
      : seeds_(Rf_shallow_duplicate(seeds)), out_(out) {}

  std::unique_ptr<UserFunction> watch(std::unique_ptr<UserFunction> function, SEXP is_random) {
    if (function->is_native() || Rf_asLogical(is_random) == 0) return function;
    return std::make_unique<DrawingFunction>(std::move(function), *this);
  }

  void enter(std::size_t chain) override {
    if (seeds_.isNULL()) return;
    slot_ = 2 * static_cast<R_xlen_t>(chain);
    Archive::require(slot_ + 1 < Rf_xlength(seeds_));
    load();
  }

  void leave(std::size_t /*chain*/) override {
    if (!seeds_.isNULL()) store();
  }

  void commit() override {
    if (!seeds_.isNULL()) out_["seeds"] = Rf_duplicate(seeds_);
  }

 private:
  class DrawingTarget final : public Target {
   public:
    DrawingTarget(std::unique_ptr<Target> target, CallbackSeeds& seeds)
        : target_(std::move(target)), seeds_(seeds) {}

    void evaluate(const double* point, double* results) override {
      seeds_.switch_slot();
      target_->evaluate(point, results);
      seeds_.switch_slot();
    }

    // Kernels draw only through `evaluate`, so the other methods leave the state alone.
    double value(const double* point) override { return target_->value(point); }
    double gradient(const double* point, double* gradient) override {
      return target_->gradient(point, gradient);
    }
    void batch(const double* points, std::size_t count, double* results) override {
      target_->batch(points, count, results);
    }

   private:
    std::unique_ptr<Target> target_;
    CallbackSeeds& seeds_;
  };

  class DrawingFunction final : public UserFunction {
   public:
    DrawingFunction(std::unique_ptr<UserFunction> function, CallbackSeeds& seeds)
        : function_(std::move(function)), seeds_(seeds) {}

    std::size_t inputs() const override { return function_->inputs(); }
    std::size_t outputs() const override { return function_->outputs(); }
    bool is_native() const override { return false; }
    std::unique_ptr<Target> target(Worker& worker) const override {
      return std::make_unique<DrawingTarget>(function_->target(worker), seeds_);
    }

   private:
    std::unique_ptr<UserFunction> function_;
    CallbackSeeds& seeds_;
  };

  void load() { write_r_seed(VECTOR_ELT(seeds_, slot_)); }

  void store() {
    SEXP seed = read_r_seed();
    if (!Rf_isNull(seed)) SET_VECTOR_ELT(seeds_, slot_, seed);
  }

  void switch_slot() {
    store();
    slot_ ^= 1;
    load();
  }

  Rcpp::RObject seeds_;
  Rcpp::Environment out_;
  R_xlen_t slot_ = 0;
};

}  // namespace mcmc
}  // namespace buffon
