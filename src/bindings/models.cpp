#include "bindings/draw.h"
#include "bindings/fields.h"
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

// `shape` has its `dim` and `dimnames`.
Rcpp::NumericVector array_of(SEXP shape) {
  return new_array(numbers(shape, "dim"), field(shape, "dimnames"));
}

// `call` is from `simulation_call()`.
template <typename Body>
auto run_call(const Rcpp::List& call, Body body) {
  return with_runner(count(call, "threads"), field(call, "report"),
                     [&](Runner& runner) { return body(as_key(field(call, "key")), runner); });
}

Portfolio as_portfolio(const Rcpp::List& model) {
  Portfolio portfolio{numbers(model, "exposure"), numbers(model, "intercept"),
                      numbers(model, "loadings"), flag(model, "is_probit"), std::nullopt};
  if (has_field(model, "law")) portfolio.law = as_spec(field(model, "law"));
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
    Rcpp::NumericVector values = array_of(shape);
    const std::size_t rows = Rf_nrows(values);
    const Paths paths{values.begin(), rows, values.size() / rows};
    if (kind == "autoregression") {
      Autoregression process{
          number(parameters, "rho"), number(parameters, "sd"), number(parameters, "mean"), {}};
      if (has_field(parameters, "init")) process.init = number(parameters, "init");
      simulate(process, paths, key, runner);
    } else if (kind == "walk") {
      simulate(RandomWalk{number(parameters, "up"), number(parameters, "down"),
                          number(parameters, "init")},
               paths, key, runner);
    } else if (kind == "brownian") {
      simulate(Brownian{numbers(parameters, "time"), numbers(parameters, "init"),
                        numbers(parameters, "end"), number(parameters, "drift"),
                        number(parameters, "sd"), flag(parameters, "by_midpoints")},
               paths, key, runner);
    } else {
      const Rcpp::NumericVector coarse(field(parameters, "values"));
      const std::size_t stride = count(parameters, "stride");
      const double* next = coarse.begin();
      for (std::size_t column = 0; column < paths.columns; ++column) {
        for (std::size_t i = 0; i < rows; i += stride) paths.values[column * rows + i] = *next++;
      }
      refine(numbers(parameters, "time"), number(parameters, "sd"), stride, paths, key, runner);
    }
    return values;
  });
}

// `shape` is NULL if only the ends are wanted.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_solve_sde(const Rcpp::List& equation, SEXP shape, const Rcpp::List& call) {
  return run_call(call, [&](const Key& key, Runner& runner) {
    const auto drift = as_user_function(field(equation, "drift"));
    const auto diffusion = as_user_function(field(equation, "diffusion"));
    const Sde sde{
        *drift,
        *diffusion,
        flag(equation, "is_diagonal"),
        flag(equation, "is_milstein"),
        numbers(equation, "init"),
        numbers(equation, "lower"),
        numbers(equation, "upper"),
        numbers(equation, "time"),
        count(equation, "paths"),
        Rf_isNull(field(equation, "brownian")) ? nullptr : REAL(field(equation, "brownian"))};
    Numbers ends(sde.paths * sde.init.size());
    Rcpp::RObject values;
    if (!Rf_isNull(shape)) values = array_of(shape);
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
    const Numbers sides = numbers(system, "sides");
    Ising model{static_cast<Ising::Method>(count(system, "method") - 1),
                number(system, "beta"),
                {sides.begin(), sides.end()},
                number(system, "coupling"),
                {},
                numbers(system, "field"),
                Rcpp::as<std::vector<int>>(field(system, "spins"))};
    const Numbers bonds = numbers(system, "bonds");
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
    if (!Rf_isNull(tilt)) chosen = Tilt{numbers(tilt, "shift"), number(tilt, "loss")};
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
