#include "bindings/common.h"
#include "bootstrap/replicates.h"

namespace buffon::bootstrap {
namespace {

std::vector<std::uint32_t> as_rows(const Rcpp::IntegerVector& numbers) {
  std::vector<std::uint32_t> rows;
  for (const int number : numbers) rows.push_back(number - 1);
  return rows;
}

// From the result of `resampling_scheme()`, whose `kind` counts in the order of Scheme::Kind.
Scheme as_scheme(const Rcpp::List& list) {
  Scheme scheme{static_cast<Scheme::Kind>(Rcpp::as<int>(list["kind"]) - 1),
                Rcpp::as<std::uint32_t>(list["rows"]),
                Rcpp::as<double>(list["block"]),
                {}};
  for (SEXP members : Rcpp::List(list["strata"])) scheme.strata.push_back(as_rows(members));
  return scheme;
}

// Gives R's generator a whole state of its own for a replicate, so that no two replicates overlap
// as runs from neighbouring seeds might. The kinds are R's defaults, whatever RNGkind() says here.
void seed_r(const Key& key, std::size_t replicate) {
  constexpr int kDefaultKinds = 10403;
  constexpr int kTwisterWords = 624;
  Stream stream({key[1], ~key[0]}, replicate);
  Rcpp::unwindProtect([&] {
    SEXP seed = PROTECT(Rf_allocVector(INTSXP, 2 + kTwisterWords));
    int* words = INTEGER(seed);
    words[0] = kDefaultKinds;
    words[1] = kTwisterWords;
    std::generate_n(words + 2, kTwisterWords, [&] { return static_cast<int>(stream.bits()); });
    Rf_defineVar(R_SeedsSymbol, seed, R_GlobalEnv);
    UNPROTECT(1);
    return R_NilValue;
  });
}

}  // namespace
}  // namespace buffon::bootstrap

using namespace buffon;
using namespace buffon::bootstrap;

// Replicates count from 1 in all of these.
// [[Rcpp::export(rng = false)]]
void cpp_seed_replicate(const Rcpp::IntegerVector& key, double replicate) {
  seed_r(as_key(key), static_cast<std::size_t>(replicate) - 1);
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

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_bootstrap(const Rcpp::Environment& fn, const Rcpp::List& scheme,
                                  const Rcpp::IntegerVector& key, int first, int count, int inner,
                                  int threads, SEXP progress) {
  return with_runner(threads, progress, [&](Runner& runner) {
    const Key streams = as_key(key);
    const Request request{static_cast<std::size_t>(first - 1), static_cast<std::size_t>(count),
                          static_cast<std::size_t>(inner),
                          [&](std::size_t replicate) { seed_r(streams, replicate); }};
    const auto statistic = as_user_function(fn);
    std::vector<double> out(request.count * statistic->outputs() * (inner > 0 ? 2 : 1));
    replicate(*statistic, as_scheme(scheme), streams, request, runner, out.data());
    return out;
  });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_jackknife(const Rcpp::Environment& fn, const Rcpp::IntegerVector& rows,
                                  const Rcpp::IntegerVector& stand_ins, int threads) {
  return with_runner(threads, R_NilValue, [&](Runner& runner) {
    const auto statistic = as_user_function(fn);
    std::vector<double> out(rows.size() * statistic->outputs());
    jackknife(*statistic, as_rows(rows), as_rows(stand_ins), runner, out.data());
    return out;
  });
}
