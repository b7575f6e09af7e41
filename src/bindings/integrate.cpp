#include "bindings/common.h"
#include "bindings/draw.h"
#include "bindings/fields.h"
#include "integrate/discrepancy.h"
#include "integrate/round.h"
#include "integrate/sequence.h"
#include "integrate/vegas.h"

namespace {

using buffon::count;
using buffon::field;
using buffon::flag;
using buffon::has_field;
using buffon::numbers;
using buffon::integrate::BlockResult;
using buffon::integrate::Discrepancy;
using buffon::integrate::Method;
using buffon::integrate::Numbers;
using buffon::integrate::Problem;
using buffon::integrate::Tally;

const std::map<std::string, Method> kDesigns{
    {"plain", Method::kPlain},       {"antithetic", Method::kAntithetic},
    {"midpoint", Method::kMidpoint}, {"stratified", Method::kStratified},
    {"latin", Method::kLatin},       {"halton", Method::kHalton},
    {"sobol", Method::kSobol}};

const std::map<std::string, Discrepancy> kDiscrepancies{{"l2_star", Discrepancy::kL2Star},
                                                        {"centred", Discrepancy::kCentred},
                                                        {"wraparound", Discrepancy::kWrapAround}};

// From the result of `new_problem()`.
Problem as_problem(const Rcpp::List& list) {
  Problem problem;
  for (SEXP fn : Rcpp::List(field(list, "functions"))) {
    problem.functions.push_back(buffon::as_user_function(fn));
  }
  if (has_field(list, "dist")) problem.dist = buffon::as_spec(field(list, "dist"));
  if (has_field(list, "target")) problem.target = buffon::as_spec(field(list, "target"));
  problem.lower = numbers(list, "lower");
  problem.upper = numbers(list, "upper");
  problem.grid = numbers(list, "grid");
  problem.centre = numbers(list, "centre");
  for (const double x : numbers(list, "threshold")) problem.threshold = x;
  for (const double x : numbers(list, "log_bound")) problem.log_bound = x;
  return problem;
}

// From the result of `plan_round()`.
buffon::integrate::Round as_round(const Rcpp::List& list) {
  const Numbers cells = numbers(list, "cells");
  return {{kDesigns.at(buffon::text(list, "design")),
           count(list, "unit_size"),
           {cells.begin(), cells.end()}},
          count(list, "units"),
          count(list, "units_in_block"),
          count(list, "units_before"),
          count(list, "first_stream"),
          count(list, "keep"),
          flag(list, "keeps_points")};
}

Rcpp::NumericVector joined(const std::vector<BlockResult>& blocks, Numbers BlockResult::*part) {
  std::size_t size = 0;
  for (const BlockResult& block : blocks) size += (block.*part).size();
  Rcpp::NumericVector all(Rcpp::no_init(static_cast<R_xlen_t>(size)));
  double* to = all.begin();
  for (const auto& block : blocks) to = std::copy((block.*part).begin(), (block.*part).end(), to);
  return all;
}

// Without correlations, `correlation` is the identity.
Rcpp::List tally_fields(const Tally& tally) {
  const std::size_t size = tally.columns.size();
  Numbers mean, spread, fourths;
  Rcpp::NumericMatrix correlation(static_cast<int>(size));
  for (std::size_t k = 0, at = 0; k < size; ++k) {
    mean.push_back(tally.columns[k].mean);
    spread.push_back(tally.columns[k].spread);
    fourths.push_back(tally.columns[k].fourths);
    correlation(k, k) = 1;
    for (std::size_t l = 0; l < k && at < tally.correlations.size(); ++l) {
      correlation(k, l) = correlation(l, k) = tally.correlations[at++];
    }
  }
  return Rcpp::List::create(Rcpp::Named("count") = tally.count(),
                            Rcpp::Named("log_scale") = tally.log_scale, Rcpp::Named("mean") = mean,
                            Rcpp::Named("spread") = spread, Rcpp::Named("fourths") = fourths,
                            Rcpp::Named("correlation") = correlation);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_run_blocks(const Rcpp::List& problem, const Rcpp::List& plan, int first, int count,
                          const Rcpp::IntegerVector& key, int threads, SEXP progress) {
  return buffon::with_runner(threads, progress, [&](buffon::Runner& runner) {
    const std::vector<BlockResult> blocks =
        run_blocks(as_problem(problem), as_round(plan), first, count, buffon::as_key(key), runner);
    return Rcpp::List::create(
        Rcpp::Named("units") = joined(blocks, &BlockResult::units),
        Rcpp::Named("points") = joined(blocks, &BlockResult::points),
        Rcpp::Named("kept_values") = joined(blocks, &BlockResult::kept_values),
        Rcpp::Named("kept_points") = joined(blocks, &BlockResult::kept_points),
        Rcpp::Named("kept_log_weights") = joined(blocks, &BlockResult::kept_log_weights),
        Rcpp::Named("visited_points") = joined(blocks, &BlockResult::visited_points),
        Rcpp::Named("visited_values") = joined(blocks, &BlockResult::visited_values),
        Rcpp::Named("nan_count") = joined(blocks, &BlockResult::nan_count),
        Rcpp::Named("first_nan") = joined(blocks, &BlockResult::first_nan));
  });
}

// Merges stored tallies in order. Returns the total, or if `running` a list of every running total.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_merge_tallies(const Rcpp::NumericVector& tallies, int columns,
                             bool correlated = true, bool running = false) {
  return buffon::with_r_errors([&] {
    Tally total;
    std::vector<Rcpp::List> totals;
    for (Tally& part : Tally::read_all(tallies.begin(), tallies.size(), columns, correlated)) {
      total.merge(part);
      if (running) totals.push_back(tally_fields(total));
    }
    return running ? Rcpp::List(Rcpp::wrap(totals)) : tally_fields(total);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_adapt_grid(const Rcpp::List& problem, const Rcpp::List& plan,
                          const Rcpp::IntegerVector& key, int threads) {
  return buffon::with_runner(threads, R_NilValue, [&](buffon::Runner& runner) {
    Problem adapted = as_problem(problem);
    const std::uint64_t next_stream =
        adapt_grid(adapted, count(plan, "steps"), count(plan, "n"), buffon::as_key(key),
                   count(plan, "first_stream"), runner);
    return Rcpp::List::create(Rcpp::Named("grid") = adapted.grid,
                              Rcpp::Named("next_stream") = static_cast<double>(next_stream));
  });
}

// How many uniform numbers make one draw.
// [[Rcpp::export(rng = false)]]
double cpp_cube_dimension(const Rcpp::List& spec) {
  return buffon::with_worker([&](buffon::Worker& worker) {
    return static_cast<double>(build_distribution(buffon::as_spec(spec), worker)->uniforms());
  });
}

// An empty key leaves the points unscrambled.
// [[Rcpp::export(rng = false)]]
SEXP cpp_qmc_points(const std::string& design, int n, int d, const Rcpp::IntegerVector& key,
                    int threads) {
  return buffon::with_runner(threads, R_NilValue, [&](buffon::Runner& runner) -> SEXP {
    const Rcpp::Shield<SEXP> points(
        Rcpp::unwindProtect([&] { return Rf_allocMatrix(REALSXP, n, d); }));
    const buffon::Key words = key.size() > 0 ? buffon::as_key(key) : buffon::Key{};
    write_sequence(kDesigns.at(design), n, d, key.size() > 0 ? &words : nullptr, runner,
                   REAL(points));
    return points;
  });
}

// [[Rcpp::export(rng = false)]]
double cpp_discrepancy(const Rcpp::NumericVector& points, int n, const std::string& type,
                       int threads) {
  return buffon::with_runner(threads, R_NilValue, [&](buffon::Runner& runner) {
    return discrepancy(kDiscrepancies.at(type), points.begin(), n, points.size() / n, runner);
  });
}
