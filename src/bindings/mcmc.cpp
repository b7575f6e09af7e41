#include <algorithm>
#include <string>
#include <vector>

#include "bindings/mcmc-plan.h"
#include "bindings/seeds.h"

namespace buffon::mcmc {
namespace {

// A matrix with a column for each chain.
template <typename Column>
Rcpp::NumericVector by_chain(const Progress& progress, Column column_of) {
  Vector cells;
  for (const Checkpoint& chain : progress.chains) {
    const Vector column = column_of(chain);
    cells.insert(cells.end(), column.begin(), column.end());
  }
  const std::size_t chains = progress.chains.size();
  Rcpp::NumericVector matrix(cells.begin(), cells.end());
  matrix.attr("dim") = Vector{static_cast<double>(cells.size()) / static_cast<double>(chains),
                              static_cast<double>(chains)};
  return matrix;
}

void write_progress(const Progress& progress, Rcpp::Environment& out) {
  if (progress.chains.empty()) return;
  out["iteration"] = static_cast<double>(progress.iteration);
  out["states"] = by_chain(progress, [](const Checkpoint& chain) { return chain.state; });
  out["points"] = by_chain(progress, [](const Checkpoint& chain) { return chain.point; });
  out["events"] = by_chain(progress, [](const Checkpoint& chain) {
    return Vector{static_cast<double>(chain.events.nan_proposals),
                  static_cast<double>(chain.events.divergences),
                  static_cast<double>(chain.events.max_depth_hits)};
  });
  Rcpp::List reports(progress.chains[0].report.size());
  for (R_xlen_t k = 0; k < reports.size(); ++k) {
    reports[k] = by_chain(progress, [k](const Checkpoint& chain) {
      const UpdateReport& update = chain.report[k];
      Vector column = update.factor;
      column.insert(column.begin(), {update.tally.attempts, update.tally.accepted, update.step});
      return column;
    });
  }
  out["reports"] = reports;
}

// Left uninitialised: R reads only the rows that the run has filled.
double* add_array(Rcpp::Environment& out, const char* name, const Vector& extents, SEXP names) {
  Rcpp::NumericVector array = new_array(extents, names);
  out[name] = array;
  return array.begin();
}

}  // namespace
}  // namespace buffon::mcmc

// Adds `n` draws to the chains of `run`. The results go into `out`, where they outlast an
// interrupt.
// [[Rcpp::export(rng = false)]]
void cpp_mcmc_run(const Rcpp::List& plan, const Rcpp::List& functions, const Rcpp::List& run,
                  double n, double threads, SEXP progress, Rcpp::Environment out) {
  using namespace buffon;
  using namespace buffon::mcmc;
  with_r_errors([&] {
    CallbackSeeds seeds(field(run, "seeds"), out);
    Functions table;
    for (const Rcpp::Environment function : functions) {
      table.push_back(seeds.watch(as_user_function(function), function.get("random")));
    }
    const PlanReader reader(table);
    const Plan chains{reader.density(field(plan, "density")),
                      reader.kernel(field(plan, "kernel")),
                      columns(field(run, "starts")),
                      flag(run, "disperses"),
                      as_key(field(run, "key")),
                      count(run, "warmup"),
                      count(run, "thin"),
                      Rf_isNull(field(run, "first_chain")) ? 0 : count(run, "first_chain")};
    Progress reached{count(run, "iteration"), {}};
    if (reached.iteration > 0) {
      for (Vector& state : columns(field(run, "states"))) {
        reached.chains.push_back({std::move(state), {}, {}, {}});
      }
      Archive::require(reached.chains.size() == chains.starts.size());
    }
    const std::size_t size = chains.density.lower.size();
    Archive::require(chains.thin > 0 && chains.starts.at(0).size() == size);

    const auto width = static_cast<double>(chains.starts.size());
    const Record record{
        static_cast<std::size_t>(n),
        add_array(out, "draws", {n, width, static_cast<double>(size)}, field(plan, "dimnames")),
        add_array(out, "log_density", {n, width}, R_NilValue),
        flag(plan, "has_energy") ? add_array(out, "energy", {n, width}, R_NilValue) : nullptr};
    const std::size_t first = reached.iteration;
    try {
      run_chains(chains, reached, record, static_cast<std::size_t>(threads), poll_r(progress),
                 seeds);
    } catch (...) {
      if (reached.iteration > first) write_progress(reached, out);
      throw;
    }
    write_progress(reached, out);
  });
}
