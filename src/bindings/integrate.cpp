#include "bindings/common.h"
#include "bindings/draw.h"
#include "bindings/fields.h"
#include "integrate/blocks.h"
#include "integrate/discrepancy.h"
#include "integrate/sequence.h"
#include "integrate/vegas.h"

namespace {

using buffon::count;
using buffon::field;
using buffon::flag;
using buffon::has_field;
using buffon::numbers;
using buffon::integrate::BlockResult;
using buffon::integrate::Method;
using buffon::integrate::Numbers;
using buffon::integrate::Problem;
using buffon::integrate::Tally;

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
buffon::integrate::Plan as_plan(const Rcpp::List& list) {
  const Numbers cells = numbers(list, "cells");
  return {{static_cast<Method>(count(list, "design")),
           count(list, "unit_size"),
           {cells.begin(), cells.end()}},
          count(list, "units"),
          count(list, "units_in_block"),
          count(list, "units_before"),
          count(list, "first_stream"),
          count(list, "keep"),
          flag(list, "keeps_points")};
}

template <typename Part>
Rcpp::NumericVector joined(const std::vector<BlockResult>& blocks, Part part) {
  std::size_t size = 0;
  for (const BlockResult& block : blocks) size += std::invoke(part, block).size();
  Rcpp::NumericVector all(Rcpp::no_init(static_cast<R_xlen_t>(size)));
  double* to = all.begin();
  for (const BlockResult& block : blocks) {
    const Numbers& numbers = std::invoke(part, block);
    to = std::copy(numbers.begin(), numbers.end(), to);
  }
  return all;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_run_blocks(const Rcpp::List& problem, const Rcpp::List& plan, int first, int count,
                          const Rcpp::IntegerVector& key, int threads, SEXP progress) {
  return buffon::with_runner(threads, progress, [&](buffon::Runner& runner) {
    const std::vector<BlockResult> blocks = buffon::integrate::run_blocks(
        as_problem(problem), as_plan(plan), first, count, buffon::as_key(key), runner);
    buffon::integrate::Undefined undefined;
    for (const BlockResult& block : blocks) {
      if (undefined.count == 0) undefined.first = block.undefined.first;
      undefined.count += block.undefined.count;
    }
    return Rcpp::List::create(
        Rcpp::Named("units") = joined(blocks, &BlockResult::units),
        Rcpp::Named("points") = joined(blocks, &BlockResult::points),
        Rcpp::Named("kept_values") = joined(blocks, &BlockResult::kept_values),
        Rcpp::Named("kept_points") = joined(blocks, &BlockResult::kept_points),
        Rcpp::Named("kept_log_weights") = joined(blocks, &BlockResult::kept_log_weights),
        Rcpp::Named("visited_points") = blocks.at(0).visits.points,
        Rcpp::Named("visited_values") = blocks.at(0).visits.values,
        Rcpp::Named("undefined") = undefined.count, Rcpp::Named("undefined_at") = undefined.first);
  });
}

// Tallies of `size` numbers each, merged in order: all that lead up to each one, or to the last.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_merge_tallies(const Rcpp::NumericVector& tallies, int size, int columns,
                                      bool running) {
  return buffon::with_r_errors([&] {
    Tally total;
    Numbers merged;
    for (R_xlen_t at = 0; at + size <= tallies.size(); at += size) {
      Tally next = Tally::read(tallies.begin() + at, size, columns);
      total.merge(next);
      if (running || at + size == tallies.size()) total.append_to(merged);
    }
    return merged;
  });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_adapt_grid(const Rcpp::List& problem, const Rcpp::List& plan,
                                   const Rcpp::IntegerVector& key, int threads) {
  return buffon::with_runner(threads, R_NilValue, [&](buffon::Runner& runner) {
    Problem adapted = as_problem(problem);
    buffon::integrate::adapt_grid(adapted, adapted.functions.at(0)->outputs(), count(plan, "steps"),
                                  count(plan, "n"), buffon::as_key(key),
                                  count(plan, "first_stream"), runner);
    return adapted.grid;
  });
}

// [[Rcpp::export(rng = false)]]
double cpp_cube_dimension(const Rcpp::List& spec) {
  return buffon::with_runner(0, R_NilValue, [&](buffon::Runner& runner) {
    return static_cast<double>(buffon::integrate::cube_dimension(buffon::as_spec(spec), runner));
  });
}

// An empty key leaves the points unscrambled.
// [[Rcpp::export(rng = false)]]
SEXP cpp_qmc_points(int design, int n, int d, const Rcpp::IntegerVector& key, int threads) {
  return buffon::with_runner(threads, R_NilValue, [&](buffon::Runner& runner) -> SEXP {
    const Rcpp::Shield<SEXP> points(
        Rcpp::unwindProtect([&] { return Rf_allocMatrix(REALSXP, n, d); }));
    const buffon::Key words = key.size() > 0 ? buffon::as_key(key) : buffon::Key{};
    buffon::integrate::write_sequence(static_cast<Method>(design), n, d,
                                      key.size() > 0 ? &words : nullptr, runner, REAL(points));
    return points;
  });
}

// [[Rcpp::export(rng = false)]]
double cpp_discrepancy(const Rcpp::NumericVector& points, int n, int type, int threads) {
  return buffon::with_runner(threads, R_NilValue, [&](buffon::Runner& runner) {
    return buffon::integrate::discrepancy(static_cast<buffon::integrate::Discrepancy>(type),
                                          points.begin(), n, points.size() / n, runner);
  });
}
