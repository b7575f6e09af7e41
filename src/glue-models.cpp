#include "glue-draw.h"
#include "models/credit.h"
#include "models/ising.h"
#include "models/needle.h"
#include "models/paths.h"
#include "models/sde.h"

namespace {

using namespace buffon;
using namespace buffon::models;
using draw::Numbers;
using Rcpp::Named;

// A list's element as whatever type is asked for.
class Fields {
 public:
  explicit Fields(const Rcpp::List& list) : list_(list) {}

  SEXP operator[](const char* name) const { return list_[name]; }
  double number(const char* name) const { return Rcpp::as<double>((*this)[name]); }
  bool flag(const char* name) const { return number(name) != 0; }
  std::size_t count(const char* name) const { return static_cast<std::size_t>(number(name)); }
  Numbers numbers(const char* name) const {
    return Rf_isNull((*this)[name]) ? Numbers() : Rcpp::as<Numbers>((*this)[name]);
  }

 private:
  const Rcpp::List& list_;
};

// `shape` has its `dim` and `dimnames`.
Rcpp::NumericVector new_array(const Fields& shape) {
  double size = 1;
  for (const double extent : shape.numbers("dim")) size *= extent;
  Rcpp::NumericVector array = new_result(size);
  Rf_setAttrib(array, R_DimSymbol, shape["dim"]);
  Rf_setAttrib(array, R_DimNamesSymbol, shape["dimnames"]);
  return array;
}

// `call` is from `simulation_call()`.
template <typename Body>
auto run_call(const Rcpp::List& call, Body body) {
  return with_r_errors([&] {
    const Fields fields(call);
    Runner runner(fields.count("threads"), poll_r(fields["report"]));
    return body(as_key(fields["key"]), runner);
  });
}

Portfolio as_portfolio(const Rcpp::List& list) {
  const Fields model(list);
  Portfolio portfolio{model.numbers("exposure"), model.numbers("intercept"),
                      model.numbers("loadings"), model.flag("is_probit"), std::nullopt};
  if (!Rf_isNull(model["law"])) portfolio.law = as_recipe(model["law"]);
  return portfolio;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_throw_needles(double n, double length, const std::vector<double>& spacings,
                             bool is_cross, const Rcpp::List& call) {
  return run_call(call, [&](const Key& key, Runner& runner) {
    const Throws throws =
        throw_needles({length, spacings, is_cross}, static_cast<std::size_t>(n), key, runner);
    return Rcpp::List::create(Named("tallies") = throws.tallies, Named("first") = throws.first);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_simulate_paths(const std::string& kind, const Rcpp::List& parameters,
                                       const Rcpp::List& shape, const Rcpp::List& call) {
  return run_call(call, [&](const Key& key, Runner& runner) {
    const Fields given(parameters);
    Rcpp::NumericVector values = new_array(Fields(shape));
    const std::size_t rows = Rf_nrows(values);
    const Paths paths{values.begin(), rows, values.size() / rows};
    if (kind == "autoregression") {
      Autoregression process{given.number("rho"), given.number("sd"), given.number("mean"), {}};
      if (!Rf_isNull(given["init"])) process.init = given.number("init");
      simulate(process, paths, key, runner);
    } else if (kind == "walk") {
      simulate(RandomWalk{given.number("up"), given.number("down"), given.number("init")}, paths,
               key, runner);
    } else if (kind == "brownian") {
      simulate(Brownian{given.numbers("time"), given.numbers("init"), given.numbers("end"),
                        given.number("drift"), given.number("sd"), given.flag("by_midpoints")},
               paths, key, runner);
    } else {
      const Rcpp::NumericVector coarse(given["values"]);
      const std::size_t stride = given.count("stride");
      const double* next = coarse.begin();
      for (std::size_t column = 0; column < paths.columns; ++column) {
        for (std::size_t i = 0; i < rows; i += stride) paths.values[column * rows + i] = *next++;
      }
      refine(given.numbers("time"), given.number("sd"), stride, paths, key, runner);
    }
    return values;
  });
}

// `shape` is NULL if only the ends are wanted.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_solve_sde(const Rcpp::List& equation, SEXP shape, const Rcpp::List& call) {
  return run_call(call, [&](const Key& key, Runner& runner) {
    const Fields given(equation);
    const auto drift = as_user_function(given["drift"]);
    const auto diffusion = as_user_function(given["diffusion"]);
    const Sde sde{*drift,
                  *diffusion,
                  given.flag("is_diagonal"),
                  given.flag("is_milstein"),
                  given.numbers("init"),
                  given.numbers("lower"),
                  given.numbers("upper"),
                  given.numbers("time"),
                  given.count("paths"),
                  Rf_isNull(given["brownian"]) ? nullptr : REAL(given["brownian"])};
    Numbers ends(sde.paths * sde.init.size());
    Rcpp::RObject values;
    if (!Rf_isNull(shape)) values = new_array(Fields(shape));
    const Numbers visited =
        solve(sde, key, runner, ends.data(), values.isNULL() ? nullptr : REAL(values));
    return Rcpp::List::create(Named("values") = values, Named("end") = ends,
                              Named("visited") = visited);
  });
}

// `method` counts from 1 in the order of Ising::Method, and so do the sites of the bonds.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_run_ising(const Rcpp::List& system, double warmup, double n,
                         const Rcpp::List& call) {
  return run_call(call, [&](const Key& key, Runner& runner) {
    const Fields given(system);
    const Numbers sides = given.numbers("sides");
    Ising model{static_cast<Ising::Method>(given.count("method") - 1),
                given.number("beta"),
                {sides.begin(), sides.end()},
                given.number("coupling"),
                {},
                given.numbers("field"),
                Rcpp::as<std::vector<int>>(given["spins"])};
    const Numbers bonds = given.numbers("bonds");
    for (std::size_t k = 0; k < bonds.size(); k += 3) {
      model.bonds.push_back({static_cast<std::uint32_t>(bonds[k]) - 1,
                             static_cast<std::uint32_t>(bonds[k + 1]) - 1, bonds[k + 2]});
    }
    Numbers magnetisation(static_cast<std::size_t>(n));
    Numbers energy(magnetisation.size());
    const std::vector<int> spins = run_ising(model, static_cast<std::size_t>(warmup), energy.size(),
                                             key, runner, magnetisation.data(), energy.data());
    return Rcpp::List::create(Named("magnetisation") = magnetisation, Named("energy") = energy,
                              Named("spins") = spins);
  });
}

// `tilt` is NULL, or has a `shift` and a `loss`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sample_losses(const Rcpp::List& portfolio, SEXP tilt, double n, bool keeps_scores,
                             const Rcpp::List& call) {
  return run_call(call, [&](const Key& key, Runner& runner) {
    std::optional<Tilt> chosen;
    if (!Rf_isNull(tilt)) chosen = Tilt{Fields(tilt).numbers("shift"), Fields(tilt).number("loss")};
    const Losses drawn = sample_losses(as_portfolio(portfolio), chosen, static_cast<std::size_t>(n),
                                       keeps_scores, key, runner);
    return Rcpp::List::create(Named("losses") = drawn.losses, Named("weights") = drawn.weights,
                              Named("scores") = drawn.scores);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_loss_transforms(const Rcpp::List& portfolio, int period, int batches, int in_batch,
                         const Rcpp::List& call) {
  return run_call(call, [&](const Key& key, Runner& runner) {
    return Rcpp::wrap(
        characteristic_functions(as_portfolio(portfolio), period, batches, in_batch, key, runner));
  });
}
