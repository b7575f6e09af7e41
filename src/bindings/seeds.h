// Callbacks draw from R's generator, so each chain has two states of it: one for the functions that
// are meant to draw, and one for the rest. A target that calls set.seed() then spoils no proposal.
#pragma once

#include <utility>

#include "bindings/common.h"
#include "mcmc/chains.h"

namespace buffon::mcmc {

class CallbackSeeds final : public RoundObserver {
 public:
  // `seeds` is a list of two values of .Random.seed for each chain, or NULL if nothing calls R.
  CallbackSeeds(SEXP seeds, const Rcpp::Environment& out)
      : is_needed_(!Rf_isNull(seeds)), seeds_(Rf_shallow_duplicate(seeds)), out_(out) {}

  std::unique_ptr<UserFunction> watch(std::unique_ptr<UserFunction> function, SEXP is_random) {
    if (function->is_native() || Rf_asLogical(is_random) == 0) return function;
    return std::make_unique<DrawingFunction>(std::move(function), *this);
  }

  void enter(std::size_t chain) override {
    if (!is_needed_) return;
    slot_ = 2 * static_cast<R_xlen_t>(chain);
    Archive::require(slot_ + 1 < Rf_xlength(seeds_));
    load();
  }

  void leave(std::size_t /*chain*/) override {
    if (is_needed_) store();
  }

  void commit() override {
    if (is_needed_) out_["seeds"] = Rf_duplicate(seeds_);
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

    // Kernels draw through `evaluate` alone.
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

  void load() { Rf_defineVar(R_SeedsSymbol, VECTOR_ELT(seeds_, slot_), R_GlobalEnv); }

  void store() {
    SEXP seed = Rcpp::Environment::global_env().get(Rcpp::Symbol(R_SeedsSymbol));
    if (!Rf_isNull(seed)) SET_VECTOR_ELT(seeds_, slot_, seed);
  }

  void switch_slot() {
    store();
    slot_ ^= 1;
    load();
  }

  bool is_needed_;
  Rcpp::RObject seeds_;
  Rcpp::Environment out_;
  R_xlen_t slot_ = 0;
};

}  // namespace buffon::mcmc
