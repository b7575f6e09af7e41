#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bindings/common.h"
#include "diagnose/multivariate.h"
#include "diagnose/variable.h"
#include "parallel/blocks.h"

namespace buffon {
namespace {

struct StatisticOptions {
  double probability;
  std::size_t batch_size;
  double first;
  double last;
};

using Statistic = double (*)(Variable&, const StatisticOptions&);

template <VarianceMethod method>
double mcse_by(Variable& x, const StatisticOptions& options) {
  return x.mcse(method, options.batch_size);
}

Statistic find_statistic(const std::string& name) {
  using S = const StatisticOptions&;
  static const std::map<std::string, Statistic> statistics{
      {"mean", [](Variable& x, S) { return x.mean(); }},
      {"sd", [](Variable& x, S) { return x.sd(); }},
      {"q5", [](Variable& x, S) { return x.quantile(0.05); }},
      {"median", [](Variable& x, S) { return x.quantile(0.5); }},
      {"q95", [](Variable& x, S) { return x.quantile(0.95); }},
      {"rhat_rank", [](Variable& x, S) { return x.rank_rhat(); }},
      {"rhat_classic", [](Variable& x, S) { return x.classic_rhat(); }},
      {"ess_bulk", [](Variable& x, S) { return x.bulk_ess(); }},
      {"ess_tail",
       [](Variable& x, S) { return std::min(x.quantile_ess(0.05), x.quantile_ess(0.95)); }},
      {"ess_mean", [](Variable& x, S) { return x.mean_ess(); }},
      {"ess_quantile", [](Variable& x, S s) { return x.quantile_ess(s.probability); }},
      {"mcse_geyer", [](Variable& x, S) { return x.geyer_mcse(); }},
      {"mcse_batch", mcse_by<VarianceMethod::kBatch>},
      {"mcse_overlapping", mcse_by<VarianceMethod::kOverlapping>},
      {"mcse_bartlett", mcse_by<VarianceMethod::kBartlett>},
      {"mcse_parzen", mcse_by<VarianceMethod::kParzen>},
      {"mcse_tukey", mcse_by<VarianceMethod::kTukey>},
      {"batch_size", [](Variable& x, S) { return static_cast<double>(x.batch_size()); }},
      {"geweke", [](Variable& x, S s) { return x.geweke(s.first, s.last); }},
      {"cut", [](Variable& x, S) { return x.burnin(); }}};
  return statistics.at(name);
}

// `draws` is an iteration x chain x variable array.
std::vector<Chains> as_variables(const Rcpp::NumericVector& draws) {
  const Rcpp::IntegerVector shape = draws.attr("dim");
  const std::size_t length = shape[0], chains = shape[1], count = shape[2];
  std::vector<Chains> variables;
  variables.reserve(count);
  for (std::size_t v = 0; v < count; ++v) {
    variables.emplace_back(draws.begin() + v * length * chains, length, chains);
  }
  return variables;
}

// Diagnostics, and the reasons why some are NA. Worker threads fill it, so it has no R object.
struct Diagnostics {
  Diagnostics(std::size_t value_count, std::size_t reason_count)
      : values(value_count, NA_REAL), reasons(reason_count, Undefined{""}) {}

  template <typename Compute>
  void attempt(std::size_t index, Compute compute) {
    try {
      compute();
    } catch (const Undefined& undefined) {
      reasons[index] = undefined;
    }
  }

  Rcpp::List as_list() const {
    Rcpp::CharacterVector codes(reasons.size());
    Rcpp::List numbers(reasons.size());
    for (R_xlen_t i = 0; i < codes.size(); ++i) {
      codes[i] = reasons[i].code;
      if (!reasons[i].numbers.empty()) numbers[i] = Rcpp::wrap(reasons[i].numbers);
    }
    return Rcpp::List::create(Rcpp::Named("values") = values, Rcpp::Named("codes") = codes,
                              Rcpp::Named("numbers") = numbers);
  }

  std::vector<double> values;
  std::vector<Undefined> reasons;
};

// Runs `visit(v, variable, worker)` on each variable. `ranked` draws need a normal score.
template <typename Visit>
void for_each_variable(Runner& runner, const std::vector<Chains>& variables, std::size_t ranked,
                       Visit visit) {
  const NormalScores scores(ranked, [](double p) { return R::qnorm(p, 0, 1, 1, 0); });
  for_each_block(
      runner, variables.size(), 1, [&](Worker&) { return std::make_unique<Variable>(scores); },
      [&](Variable& variable, const Block& block, Worker& worker) {
        variable.reset(variables[block.index]);
        visit(block.index, variable, worker);
      });
}

}  // namespace
}  // namespace buffon

// Each field of the result is a statistic x variable matrix, without its dimensions.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_chain_statistics(const Rcpp::NumericVector& draws,
                                const std::vector<std::string>& names, double probability,
                                int batch_size, double first, double last, int threads) {
  using namespace buffon;
  return with_runner(threads, R_NilValue, [&](Runner& runner) {
    const std::vector<Chains> variables = as_variables(draws);
    const StatisticOptions options{probability, static_cast<std::size_t>(batch_size), first, last};
    std::vector<Statistic> statistics(names.size());
    std::transform(names.begin(), names.end(), statistics.begin(), find_statistic);
    const bool uses_ranks = std::any_of(names.begin(), names.end(), [](const std::string& name) {
      return name == "rhat_rank" || name == "ess_bulk";
    });
    const std::size_t ranked = uses_ranks ? variables.at(0).halves().size() : 0;
    Diagnostics found(variables.size() * names.size(), variables.size() * names.size());
    for_each_variable(runner, variables, ranked, [&](std::size_t v, Variable& x, Worker& worker) {
      for (std::size_t s = 0; s < statistics.size(); ++s) {
        worker.check();
        const std::size_t at = v * statistics.size() + s;
        found.attempt(at, [&] { found.values[at] = statistics[s](x, options); });
      }
    });
    return found.as_list();
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_chain_acf(const Rcpp::NumericVector& draws, int lags, int threads) {
  using namespace buffon;
  return with_runner(threads, R_NilValue, [&](Runner& runner) {
    const std::vector<Chains> variables = as_variables(draws);
    Diagnostics found(variables.size() * lags, variables.size());
    for_each_variable(runner, variables, 0, [&](std::size_t v, Variable& x, Worker&) {
      found.attempt(v, [&] { x.autocorrelations(lags, &found.values[v * lags]); });
    });
    return found.as_list();
  });
}

// `name` is "rhat" or "ess". The field `joint` is NULL if some variable has no diagnostics of its
// own, and `variables` then says why.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_chain_multivariate(const Rcpp::NumericVector& draws, const std::string& name,
                                  int threads) {
  using namespace buffon;
  return with_runner(threads, R_NilValue, [&](Runner& runner) -> Rcpp::List {
    std::vector<Chains> variables = as_variables(draws);
    std::vector<double> standardised(draws.size());
    std::vector<std::size_t> batch_sizes(variables.size());
    Diagnostics each(0, variables.size()), joint(1, 1);
    for_each_variable(runner, variables, 0, [&](std::size_t v, Variable& x, Worker&) {
      each.attempt(v, [&] {
        batch_sizes[v] = x.batch_size();
        const Chains chains = x.standardised(0);
        double* const copy = standardised.data() + v * chains.size();
        std::copy_n(chains[0], chains.size(), copy);
        variables[v] = Chains(copy, chains.length(), chains.count());
      });
    });
    const auto [min, max] = std::minmax_element(batch_sizes.begin(), batch_sizes.end());
    if (*min == 0) return Rcpp::List::create(Rcpp::Named("variables") = each.as_list());
    joint.attempt(0, [&, size = *max] {
      joint.values[0] =
          name == "rhat" ? multivariate_rhat(variables) : multivariate_ess(variables, size);
    });
    return Rcpp::List::create(Rcpp::Named("joint") = joint.as_list());
  });
}
