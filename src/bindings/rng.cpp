#include <algorithm>
#include <string>
#include <vector>

#include "bindings/common.h"
#include "rng/generator.h"
#include "rng/period.h"
#include "rng/spectral.h"
#include "rng/statistics.h"

namespace {

using buffon::rng::Generator;
using buffon::rng::Uint128;

constexpr std::size_t kWordBytes = 8;
constexpr R_xlen_t kOutputsBetweenChecks = 1 << 18;

// R holds words as raw bytes, least significant first on every platform.
Generator::Words as_words(const Rcpp::RawVector& bytes) {
  Generator::Words words(bytes.size() / kWordBytes);
  const Rbyte* byte = bytes.begin();
  for (std::uint64_t& word : words) {
    for (std::size_t i = 0; i < kWordBytes; ++i) word |= std::uint64_t{*byte++} << (8 * i);
  }
  return words;
}

Rcpp::RawVector as_bytes(const Generator::Words& words) {
  Rcpp::RawVector bytes(words.size() * kWordBytes);
  Rbyte* byte = bytes.begin();
  for (const std::uint64_t word : words) {
    for (std::size_t i = 0; i < kWordBytes; ++i) *byte++ = static_cast<Rbyte>(word >> (8 * i));
  }
  return bytes;
}

Uint128 as_whole(SEXP text) {
  return buffon::rng::parse_whole(Rcpp::as<std::string>(text)).value_or(0);
}

Generator as_generator(const Rcpp::Environment& rng) {
  std::vector<Generator> parts;
  for (SEXP part : Rcpp::List(rng.get("parts"))) parts.push_back(as_generator(part));
  return {Rcpp::as<std::string>(rng.get("rule")), as_whole(rng.get("modulus")),
          as_words(rng.get("constants")), as_words(rng.get("state")), parts};
}

void store_state(const Generator& generator, const Rcpp::Environment& rng) {
  rng.assign("state", as_bytes(generator.words()));
  const Rcpp::List parts(rng.get("parts"));
  for (R_xlen_t i = 0; i < parts.size(); ++i) store_state(generator.parts()[i], parts[i]);
}

// The state is stored only at the end, so an interrupt leaves the generator unchanged.
template <typename Vector, typename Next>
Vector take_outputs(const Rcpp::Environment& rng, double n, Next next) {
  return buffon::with_worker([&](buffon::Worker& worker) {
    Generator generator = as_generator(rng);
    Vector outputs(Rcpp::unwindProtect(
        [&] { return Rf_allocVector(Vector::r_type::value, static_cast<R_xlen_t>(n)); }));
    for (R_xlen_t i = 0, size = outputs.size(); i < size; ++i) {
      if ((i + 1) % kOutputsBetweenChecks == 0) worker.check();
      outputs[i] = next(generator);
    }
    store_state(generator, rng);
    return outputs;
  });
}

}  // namespace

// Returns the number in decimal, or "" if the text is not a whole number from 0 to 2^64.
// [[Rcpp::export(rng = false)]]
std::string cpp_rng_decimal(const std::string& text) {
  const std::optional<Uint128> value = buffon::rng::parse_whole(text);
  return value ? buffon::rng::to_decimal(*value) : "";
}

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector cpp_rng_words(const std::vector<std::string>& decimals) {
  Generator::Words words;
  words.reserve(decimals.size());
  for (const std::string& decimal : decimals) words.push_back(std::stoull(decimal));
  return as_bytes(words);
}

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector cpp_rng_twister_words(double seed) {
  return as_bytes(buffon::rng::twister_words(static_cast<std::uint32_t>(seed)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector cpp_rng_lagged_words(double seed, int count, SEXP modulus, bool for_product) {
  return as_bytes(buffon::rng::lagged_words(static_cast<std::uint32_t>(seed), count,
                                            as_whole(modulus), for_product));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_rng_next(const Rcpp::Environment& rng, double n, bool raw) {
  if (!raw)
    return take_outputs<Rcpp::NumericVector>(rng, n, [](Generator& g) { return g.next_unit(); });
  if (as_whole(rng.get("modulus")) > buffon::rng::power_of_two(53)) {
    return take_outputs<Rcpp::CharacterVector>(
        rng, n, [](Generator& g) { return std::to_string(g.next()); });
  }
  return take_outputs<Rcpp::NumericVector>(
      rng, n, [](Generator& g) { return static_cast<double>(g.next()); });
}

// `method` is "theorem", "cycle" or "auto". Returns NULL if it finds no period.
// [[Rcpp::export(rng = false)]]
SEXP cpp_rng_period(const Rcpp::Environment& rng, const std::string& method, double max_steps) {
  return buffon::with_worker([&](buffon::Worker& worker) -> Rcpp::RObject {
    const Generator generator = as_generator(rng);
    auto period = method == "cycle" ? std::nullopt : period_by_theorem(generator);
    const std::string used = period ? "theorem" : "cycle";
    if (!period && method != "theorem") {
      period = period_by_search(generator, static_cast<std::uint64_t>(max_steps), worker);
    }
    if (!period) return R_NilValue;
    Rcpp::LogicalVector conditions;
    for (const auto& [statement, holds] : longest_period_conditions(generator)) {
      conditions.push_back(holds, statement);
    }
    return Rcpp::List::create(Rcpp::Named("exact") = period->length,
                              Rcpp::Named("tail") = static_cast<double>(period->tail),
                              Rcpp::Named("method") = used, Rcpp::Named("conditions") = conditions);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_rng_spectral(const Rcpp::Environment& rng, const Rcpp::IntegerVector& dimensions) {
  return buffon::with_r_errors([&] {
    const int max_dimension = *std::max_element(dimensions.begin(), dimensions.end());
    const auto families = spectral_test(as_generator(rng), max_dimension);
    Rcpp::List result;
    for (const int d : dimensions) {
      result.push_back(Rcpp::List::create(Rcpp::Named("normal") = families.at(d).normal,
                                          Rcpp::Named("count") = families.at(d).count));
    }
    return result;
  });
}

// `side` is the number of classes along an axis. For the gap test it is the longest gap.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_rng_statistic(const Rcpp::NumericVector& u, const std::string& test,
                                      int side = 0, int dimensions = 0, double limit = 0) {
  const buffon::rng::Uniforms uniforms{u.begin(), static_cast<std::size_t>(u.size())};
  return buffon::with_r_errors([&]() -> std::vector<double> {
    if (test == "ks") return {kolmogorov_distance(uniforms)};
    if (test == "chisq") return {tuple_chi_square(uniforms, dimensions, side)};
    if (test == "monkey") return {missing_words(uniforms, side)};
    if (test == "runs") return {runs_up_and_down(uniforms)};
    if (test == "birthday") return {repeated_spacings(uniforms, side)};
    return gap_counts(uniforms, limit, side);
  });
}
