#include <string>

#include "bindings/common.h"

// The start of one stream, for the tests.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_stream_draws(const Rcpp::IntegerVector& key, int index, int n,
                                     const std::string& law) {
  buffon::Stream stream(buffon::as_key(key), index);
  const auto draw = law == "normal"        ? &buffon::Stream::normal
                    : law == "exponential" ? &buffon::Stream::exponential
                                           : &buffon::Stream::uniform;
  Rcpp::NumericVector draws(n);
  for (double& x : draws) x = (stream.*draw)();
  return draws;
}
