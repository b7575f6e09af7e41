#include <string>

#include "bindings/common.h"

// Returns the first n draws of one stream. Only the tests call this.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_stream_draws(const Rcpp::IntegerVector& key, int index, int n,
                                     const std::string& family) {
  buffon::Stream stream(buffon::as_key(key), index);
  const auto draw = family == "normal"        ? &buffon::Stream::normal
                    : family == "exponential" ? &buffon::Stream::exponential
                                              : &buffon::Stream::uniform;
  Rcpp::NumericVector draws(n);
  for (double& x : draws) x = (stream.*draw)();
  return draws;
}
