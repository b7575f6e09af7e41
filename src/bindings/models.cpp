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

// `dimensions` comes from `paths_dimensions()`.
Rcpp::NumericVector array_of(SEXP dimensions) {
  return new_array(numbers(dimensions, "dim"), field(dimensions, "dimnames"));
}

// Calls `body(key, runner)`. `control` comes from `simulation_control()`.
template <typename Body>
auto with_control(const Rcpp::List& control, Body body) {
  return with_runner(count(control, "threads"), field(control, "report"),
                     [&](Runner& runner) { return body(as_key(field(control, "key")), runner); });
}

Portfolio as_portfolio(const Rcpp::List& model) {
  Portfolio portfolio{numbers(model, "exposure"), numbers(model, "intercept"),
                      numbers(model, "loadings"), flag(model, "is_probit"), std::nullopt};
  if (has_field(model, "factor_spec")) portfolio.factor_spec = as_spec(field(model, "factor_spec"));
  return portfolio;
}

Ising as_ising(const Rcpp::List& system) {
  using Method = Ising::Method;
  const std::map<std::string, Method> methods{
      {"gibbs", Method::kGibbs}, {"metropolis", Method::kMetropolis}, {"wolff", Method::kWolff}};
  const Numbers sides = numbers(system, "sides");
  Ising model{methods.at(text(system, "method")),
              number(system, "beta"),
              {sides.begin(), sides.end()},
              number(system, "coupling"),
              {},
              numbers(system, "field"),
              Rcpp::as<std::vector<int>>(field(system, "spins"))};
  SEXP bonds = field(system, "bonds");
  const Numbers first = numbers(bonds, "first"), second = numbers(bonds, "second");
  const Numbers couplings = numbers(bonds, "coupling");
  for (std::size_t k = 0; k < couplings.size(); ++k) {
    model.bonds.push_back({static_cast<std::uint32_t>(first[k]) - 1,
                           static_cast<std::uint32_t>(second[k]) - 1, couplings[k]});
  }
  return model;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_throw_needles(double n, double length, const std::vector<double>& spacings,
                             bool is_cross, const Rcpp::List& control) {
  return with_control(control, [&](const Key& key, Runner& runner) {
    const Throws throws =
        throw_needles({length, spacings, is_cross}, static_cast<std::size_t>(n), key, runner);
    return Rcpp::List::create(Named("count") = throws.count, Named("hits") = throws.hits,
                              Named("crossings") = throws.crossings,
                              Named("squares") = throws.squares, Named("first") = throws.first);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_simulate_paths(const std::string& kind, const Rcpp::List& parameters,
                                       const Rcpp::List& dimensions, const Rcpp::List& control) {
  return with_control(control, [&](const Key& key, Runner& runner) {
    Rcpp::NumericVector values = array_of(dimensions);
    const std::size_t rows = Rf_nrows(values);
    const Paths paths{values.begin(), rows, values.size() / rows};
    if (kind == "autoregression") {
      Autoregression process{
          number(parameters, "rho"), number(parameters, "sd"), number(parameters, "mean"), {}};
      if (has_field(parameters, "init")) process.init = number(parameters, "init");
      simulate(process, paths, key, runner);
    } else if (kind == "walk") {
      simulate(LazyWalk{number(parameters, "up"), number(parameters, "down"),
                        number(parameters, "init")},
               paths, key, runner);
    } else if (kind == "brownian") {
      simulate(Brownian{numbers(parameters, "time"), numbers(parameters, "init"),
                        numbers(parameters, "end"), number(parameters, "drift"),
                        number(parameters, "sd"), flag(parameters, "by_midpoints")},
               paths, key, runner);
    } else {
      const Rcpp::NumericVector coarse(field(parameters, "values"));
      refine(coarse.begin(), count(parameters, "stride"), numbers(parameters, "time"),
             number(parameters, "sd"), paths, key, runner);
    }
    return values;
  });
}

// `dimensions` is NULL if only the ends are wanted.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_solve_sde(const Rcpp::List& equation, SEXP dimensions, bool is_coarse,
                         const Rcpp::List& control) {
  return with_control(control, [&](const Key& key, Runner& runner) {
    const auto drift = as_user_function(field(equation, "drift"));
    const auto diffusion = as_user_function(field(equation, "diffusion"));
    SEXP brownian = field(equation, "brownian");
    const Sde sde{*drift,
                  *diffusion,
                  flag(equation, "is_diagonal"),
                  flag(equation, "is_milstein"),
                  numbers(equation, "init"),
                  numbers(equation, "lower"),
                  numbers(equation, "upper"),
                  numbers(equation, "time"),
                  count(equation, "paths"),
                  Rf_isNull(brownian) ? nullptr : REAL(brownian),
                  is_coarse};
    Numbers ends(sde.paths * sde.init.size());
    Rcpp::RObject values;
    if (!Rf_isNull(dimensions)) values = array_of(dimensions);
    const Numbers visited =
        solve(sde, key, runner, ends.data(), values.isNULL() ? nullptr : REAL(values));
    return Rcpp::List::create(Named("values") = values, Named("end") = ends,
                              Named("visited") = visited);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_run_ising(const Rcpp::List& system, double warmup, double n,
                         const Rcpp::List& control) {
  return with_control(control, [&](const Key& key, Runner& runner) {
    Numbers magnetisation(static_cast<std::size_t>(n));
    Numbers energy(magnetisation.size());
    const std::vector<int> spins =
        run_ising(as_ising(system), static_cast<std::size_t>(warmup), energy.size(), key, runner,
                  magnetisation.data(), energy.data());
    return Rcpp::List::create(Named("magnetisation") = magnetisation, Named("energy") = energy,
                              Named("spins") = spins);
  });
}

// `tilt` is NULL, or has a `shift` and a `loss`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sample_losses(const Rcpp::List& portfolio, SEXP tilt, double n, bool keeps_scores,
                             const Rcpp::List& control) {
  return with_control(control, [&](const Key& key, Runner& runner) {
    std::optional<Tilt> chosen;
    if (!Rf_isNull(tilt)) chosen = Tilt{numbers(tilt, "shift"), number(tilt, "loss")};
    const Losses drawn = sample_losses(as_portfolio(portfolio), chosen, static_cast<std::size_t>(n),
                                       keeps_scores, key, runner);
    return Rcpp::List::create(Named("losses") = drawn.losses, Named("weights") = drawn.weights,
                              Named("scores") = drawn.scores);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_loss_transforms(const Rcpp::List& portfolio, int period, int batches, int batch_draws,
                         const Rcpp::List& control) {
  return with_control(control, [&](const Key& key, Runner& runner) {
    return Rcpp::wrap(characteristic_functions(as_portfolio(portfolio), period, batches,
                                               batch_draws, key, runner));
  });
}
