// Reads the named elements of the lists that the R code writes for the bindings.
#pragma once

#include <cstring>
#include <string>
#include <vector>

#include "bindings/common.h"

namespace buffon {

// Returns NULL if there is no such element.
inline SEXP field(SEXP list, const char* name) {
  SEXP names = TYPEOF(list) == VECSXP ? Rf_getAttrib(list, R_NamesSymbol) : R_NilValue;
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    if (std::strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

inline bool has_field(SEXP list, const char* name) { return !Rf_isNull(field(list, name)); }
inline double number(SEXP list, const char* name) { return Rcpp::as<double>(field(list, name)); }
inline bool flag(SEXP list, const char* name) { return Rcpp::as<bool>(field(list, name)); }

inline std::string text(SEXP list, const char* name) {
  return Rcpp::as<std::string>(field(list, name));
}

// Returns an empty vector for NULL.
inline std::vector<double> numbers(SEXP list, const char* name) {
  if (!has_field(list, name)) return {};
  return Rcpp::as<std::vector<double>>(field(list, name));
}

// R checks the counts that users pass, so an impossible count comes from a damaged saved object.
inline std::size_t count(SEXP list, const char* name) {
  const double value = number(list, name);
  if (!(value >= 0 && value <= 0x1p62)) {
    throw Failure("damaged_object", std::string("A saved `") + name + "` is damaged.");
  }
  return static_cast<std::size_t>(value);
}

}  // namespace buffon
