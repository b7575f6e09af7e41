// Seeds R's generator for callbacks. R/run-seeds.R says which rule serves what.
#pragma once

#include <algorithm>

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

  std::unique_ptr<UserFunction> user_function(const Rcpp::Environment& function) {
    if (Rf_asLogical(function.get("random")) == 0) return as_user_function(function);
    return as_user_function(function, [this] { switch_slot(); });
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
