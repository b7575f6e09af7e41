#include "glue.h"
#include "integrate/plain.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sample_uniformly(const Rcpp::Environment& fn, const std::vector<double>& lower,
                                const std::vector<double>& upper, double n,
                                const Rcpp::IntegerVector& key, int threads, SEXP progress) {
  return buffon::with_r_errors([&] {
    buffon::Runner runner(threads, buffon::poll_r(progress));
    const auto [moments, visits] =
        buffon::sample_uniformly(*buffon::as_user_function(fn), {lower, upper},
                                 static_cast<std::uint64_t>(n), buffon::as_key(key), runner);
    return Rcpp::List::create(
        Rcpp::Named("mean") = moments.mean, Rcpp::Named("se") = moments.standard_error(),
        Rcpp::Named("points") = visits.points, Rcpp::Named("values") = visits.values);
  });
}
