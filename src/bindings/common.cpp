#include "bindings/common.h"

#include "simd/buffer.h"

namespace buffon {

Key as_key(const Rcpp::IntegerVector& words) {
  constexpr R_xlen_t kWordsInHalf = 4;
  Key key{};
  for (R_xlen_t i = 0; i < 2 * kWordsInHalf; ++i) {
    std::uint64_t& half = key[i / kWordsInHalf];
    half = half << 16 | static_cast<std::uint16_t>(words.at(i));
  }
  return key;
}

Rcpp::NumericVector new_result(double rows, std::size_t columns) {
  const auto size = static_cast<R_xlen_t>(rows * static_cast<double>(columns));
  // If R cannot allocate, it leaves by a long jump, which must become an exception.
  Rcpp::NumericVector result(Rcpp::unwindProtect([&] { return Rf_allocVector(REALSXP, size); }));
  ask_for_large_pages(result.begin(), size);
  return result;
}

Rcpp::NumericVector new_array(const std::vector<double>& extents, SEXP names) {
  double size = 1;
  for (const double extent : extents) size *= extent;
  Rcpp::NumericVector array = new_result(size);
  array.attr("dim") = extents;
  array.attr("dimnames") = names;
  return array;
}

Poll poll_r(SEXP progress) {
  return [progress](double fraction) {
    // R leaves by a long jump, which must become an exception while the threads are joined.
    Rcpp::unwindProtect([] {
      R_CheckUserInterrupt();
      return R_NilValue;
    });
    if (!Rf_isNull(progress)) Rcpp::Function{progress}(fraction);
  };
}

void raise_in_r(const Failure& failure) {
  const Rcpp::Function raise("raise_failure", Rcpp::Environment::namespace_env("buffon"));
  raise(failure.kind(), failure.what(), failure.point(), failure.fields());
  Rcpp::stop(failure.what());
}

}  // namespace buffon
