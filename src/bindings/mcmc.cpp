#include <string>
#include <vector>

#include "bindings/draw.h"
#include "bindings/fields.h"
#include "bindings/seeds.h"
#include "mcmc/chains.h"
#include "mcmc/screen.h"

namespace buffon::mcmc {
namespace {

using Functions = std::vector<std::unique_ptr<UserFunction>>;

// Copies a plan. The objects in it, such as the user's own kernel, are for R alone.
Settings as_settings(SEXP x, const Functions& functions, const std::string& key = "") {
  Settings settings{key, {}, {}, {}, {}, &functions};
  if (key == "spec" && has_field(x, "kind")) {
    settings.spec = std::make_shared<draw::Spec>(as_spec(x));
  } else if (Rf_isNumeric(x)) {
    settings.values = Rcpp::as<Vector>(x);
  } else if (Rf_isString(x) && Rf_xlength(x) == 1) {
    settings.string = Rcpp::as<std::string>(x);
  } else if (TYPEOF(x) == VECSXP && !Rf_isObject(x)) {
    SEXP names = Rf_getAttrib(x, R_NamesSymbol);
    for (R_xlen_t i = 0; i < Rf_xlength(x); ++i) {
      const char* name = Rf_isNull(names) ? "" : CHAR(STRING_ELT(names, i));
      settings.items.push_back(as_settings(VECTOR_ELT(x, i), functions, name));
    }
  }
  return settings;
}

std::vector<Vector> matrix_columns(SEXP matrix) {
  Archive::require(TYPEOF(matrix) == REALSXP && Rf_isMatrix(matrix));
  std::vector<Vector> result(Rf_ncols(matrix));
  const double* cell = REAL(matrix);
  for (Vector& column : result) {
    column.assign(cell, cell + Rf_nrows(matrix));
    cell += column.size();
  }
  return result;
}

// A matrix with a column for each chain.
Rcpp::NumericVector by_chain(const Progress& progress,
                             const std::function<Vector(const Checkpoint&)>& column_of) {
  Vector cells;
  for (const Checkpoint& chain : progress.chains) {
    const Vector column = column_of(chain);
    cells.insert(cells.end(), column.begin(), column.end());
  }
  const auto chains = static_cast<double>(progress.chains.size());
  Rcpp::NumericVector matrix(cells.begin(), cells.end());
  matrix.attr("dim") = Vector{static_cast<double>(cells.size()) / chains, chains};
  return matrix;
}

void write_progress(const Progress& progress, Rcpp::Environment& out) {
  if (progress.chains.empty()) return;
  out["iteration"] = static_cast<double>(progress.iteration);
  out["states"] = by_chain(progress, &Checkpoint::state);
  out["points"] = by_chain(progress, &Checkpoint::point);
  const auto count_of = [&](std::size_t Events::*event) {
    return by_chain(progress, [=](const Checkpoint& chain) {
      return Vector{static_cast<double>(chain.events.*event)};
    });
  };
  out["nan_proposals"] = count_of(&Events::nan_proposals);
  out["divergences"] = count_of(&Events::divergences);
  out["max_depth_hits"] = count_of(&Events::max_depth_hits);
  Rcpp::List reports(progress.chains[0].report.size());
  for (R_xlen_t k = 0; k < reports.size(); ++k) {
    const auto of_update = [&](Vector (*get)(const UpdateReport&)) {
      return by_chain(progress, [=](const Checkpoint& chain) { return get(chain.report[k]); });
    };
    reports[k] = Rcpp::List::create(
        Rcpp::Named("attempts") = of_update([](auto& r) { return Vector{r.counts.attempts}; }),
        Rcpp::Named("accepted") = of_update([](auto& r) { return Vector{r.counts.accepted}; }),
        Rcpp::Named("step") = of_update([](auto& r) { return Vector{r.step}; }),
        Rcpp::Named("factor") = of_update([](auto& r) { return r.factor; }));
  }
  out["reports"] = reports;
}

// The array is not initialised, because R reads only the rows that the run has filled.
double* add_array(Rcpp::Environment& out, const char* name, const Vector& extents, SEXP names) {
  Rcpp::NumericVector array = new_array(extents, names);
  out[name] = array;
  return array.begin();
}

}  // namespace
}  // namespace buffon::mcmc

// Adds `n` draws to the chains of `run`. The results go into `out`, which outlives an interrupt.
// [[Rcpp::export(rng = false)]]
void cpp_mcmc_run(const Rcpp::List& plan, const Rcpp::List& functions, const Rcpp::List& run,
                  double n, double threads, SEXP progress, Rcpp::Environment out) {
  using namespace buffon;
  using namespace buffon::mcmc;
  with_r_errors([&] {
    CallbackSeeds seeds(field(run, "seeds"), out);
    Functions table;
    for (const Rcpp::Environment function : functions) {
      table.push_back(seeds.user_function(function));
    }
    const SamplerConfig config{
        read_density(as_settings(field(plan, "density"), table)),
        as_settings(field(plan, "kernel"), table),
        matrix_columns(field(run, "starts")),
        flag(run, "disperses"),
        as_key(field(run, "key")),
        count(run, "warmup"),
        count(run, "thin"),
        Rf_isNull(field(run, "first_chain")) ? 0 : count(run, "first_chain")};
    Progress reached{count(run, "iteration"), {}};
    if (reached.iteration > 0) {
      for (Vector& state : matrix_columns(field(run, "states"))) {
        reached.chains.push_back({std::move(state), {}, {}, {}});
      }
      Archive::require(reached.chains.size() == config.starts.size());
    }
    const std::size_t size = config.density.support.lower.size();
    Archive::require(config.thin > 0 && config.starts.at(0).size() == size);

    const auto width = static_cast<double>(config.starts.size());
    const Output output{
        static_cast<std::size_t>(n),
        add_array(out, "draws", {n, width, static_cast<double>(size)}, field(plan, "dimnames")),
        add_array(out, "log_density", {n, width}, R_NilValue),
        flag(plan, "has_energy") ? add_array(out, "energy", {n, width}, R_NilValue) : nullptr};
    const std::size_t first = reached.iteration;
    try {
      run_chains(config, reached, output, static_cast<std::size_t>(threads), poll_r(progress),
                 seeds);
    } catch (...) {
      if (reached.iteration > first) write_progress(reached, out);
      throw;
    }
    write_progress(reached, out);
  });
}

// The fields of `Screen` as rows, with a column for each variable of an array of draws.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mcmc_screen(const Rcpp::NumericVector& draws) {
  const Rcpp::IntegerVector shape = draws.attr("dim");
  const std::size_t length = shape[0], chains = shape[1];
  Rcpp::NumericMatrix result(7, shape[2]);
  double* cell = result.begin();
  for (int v = 0; v < result.ncol(); ++v) {
    const auto [mean, sd, kurtosis, min, max, ess, stuck] =
        buffon::mcmc::screen_variable({draws.begin() + v * length * chains, length, chains});
    for (const double value : {mean, sd, kurtosis, min, max, ess, stuck}) *cell++ = value;
  }
  Rcpp::rownames(result) =
      Rcpp::CharacterVector{"mean", "sd", "kurtosis", "min", "max", "ess", "stuck_chains"};
  return result;
}
