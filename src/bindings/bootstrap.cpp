#include "bindings/fields.h"
#include "bindings/seeds.h"
#include "bootstrap/replicates.h"

namespace {

using namespace buffon;
using namespace buffon::bootstrap;

std::vector<std::uint32_t> as_rows(const Rcpp::IntegerVector& numbers) {
  std::vector<std::uint32_t> rows;
  for (const int number : numbers) rows.push_back(number - 1);
  return rows;
}

// Reads the result of `resampling_scheme()`.
Scheme as_scheme(SEXP list) {
  using Kind = Scheme::Kind;
  const std::map<std::string, Kind> kinds{
      {"ordinary", Kind::kOrdinary},     {"stratified", Kind::kStratified},
      {"moving", Kind::kMoving},         {"circular", Kind::kCircular},
      {"stationary", Kind::kStationary}, {"parametric", Kind::kParametric}};
  const auto rows = static_cast<std::uint32_t>(count(list, "rows"));
  Scheme scheme{kinds.at(text(list, "kind")), rows, number(list, "block"), {}};
  for (SEXP members : Rcpp::List(field(list, "strata"))) scheme.strata.push_back(as_rows(members));
  return scheme;
}

}  // namespace

// In these bindings, replicates are numbered from 1.
// [[Rcpp::export(rng = false)]]
void cpp_seed_replicate(const Rcpp::IntegerVector& key, double replicate) {
  seed_replicate(as_key(key), static_cast<std::size_t>(replicate) - 1);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_resample_point(const Rcpp::List& scheme, const Rcpp::IntegerVector& key,
                                       int replicate) {
  return with_r_errors([&] {
    const Scheme parsed = as_scheme(scheme);
    Stream stream(as_key(key), replicate - 1);
    std::vector<double> point(parsed.rows);
    parsed.draw(stream, point.data());
    return point;
  });
}

// Computes `n` replicates of a job of `run_bootstrap()`, starting at `first`.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_bootstrap(const Rcpp::List& job, int first, int n, int threads,
                                  SEXP progress) {
  return with_runner(threads, progress, [&](Runner& runner) {
    const Key key = as_key(field(job, "key"));
    const Replicates wanted{static_cast<std::size_t>(first - 1), static_cast<std::size_t>(n),
                            count(job, "inner"), seed_replicate};
    const auto statistic = as_user_function(field(job, "fn"));
    std::vector<double> out(wanted.count * statistic->outputs() * (wanted.inner > 0 ? 2 : 1));
    replicate(*statistic, as_scheme(field(job, "scheme")), key, wanted, runner, out.data());
    return out;
  });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_jackknife(const Rcpp::Environment& fn, const Rcpp::IntegerVector& rows,
                                  const Rcpp::IntegerVector& replacements, int threads) {
  return with_runner(threads, R_NilValue, [&](Runner& runner) {
    const auto statistic = as_user_function(fn);
    std::vector<double> out(rows.size() * statistic->outputs());
    jackknife(*statistic, as_rows(rows), as_rows(replacements), runner, out.data());
    return out;
  });
}
