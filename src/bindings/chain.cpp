#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "bindings/common.h"
#include "diagnose/multivariate.h"
#include "diagnose/variable.h"

namespace buffon {
namespace {

struct Settings {
  double probability;
  std::size_t batch_size;
  double first;
  double last;
};

using Statistic = double (*)(Variable&, const Settings&);

template <LagWindow window>
double spectral_mcse(Variable& x, const Settings& settings) {
  return x.spectral_mcse(settings.batch_size, window);
}

Statistic find_statistic(const std::string& name) {
  using S = const Settings&;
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
      {"mcse_batch", [](Variable& x, S s) { return x.batch_mcse(s.batch_size); }},
      {"mcse_overlapping", [](Variable& x, S s) { return x.overlapping_mcse(s.batch_size); }},
      {"mcse_bartlett", spectral_mcse<LagWindow::kBartlett>},
      {"mcse_parzen", spectral_mcse<LagWindow::kParzen>},
      {"mcse_tukey", spectral_mcse<LagWindow::kTukey>},
      {"batch_size", [](Variable& x, S) { return static_cast<double>(x.batch_size()); }},
      {"geweke", [](Variable& x, S s) { return x.geweke(s.first, s.last); }},
      {"cut", [](Variable& x, S) { return x.settling_time(); }}};
  return statistics.at(name);
}

// From an iteration x chain x variable array.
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

NormalScores normal_scores(std::size_t draws) {
  return {draws, [](double p) { return R::qnorm(p, 0, 1, 1, 0); }};
}

// Values that are NA until they are found, with the reason wherever one stays so.
struct Findings {
  explicit Findings(std::size_t values, std::size_t reasons)
      : values(values, NA_REAL), reasons(reasons) {}

  template <typename Find>
  void attempt(std::size_t index, Find find) {
    try {
      find();
    } catch (const Undefined& undefined) {
      reasons[index] = undefined.reason;
    }
  }

  Rcpp::List as_list() const {
    return Rcpp::List::create(Rcpp::Named("values") = values, Rcpp::Named("reasons") = reasons);
  }

  std::vector<double> values;
  std::vector<std::string> reasons;
};

template <typename Visit>
void visit_variables(const std::vector<Chains>& variables, const NormalScores& scores, int threads,
                     Visit visit) {
  Runner runner(threads, poll_r(R_NilValue));
  std::vector<Variable> workspaces(runner.workers(variables.size()), Variable(scores));
  runner.run(variables.size(), variables.size(), [&](std::size_t v, Worker& worker) {
    Variable& variable = workspaces[worker.index()];
    variable.reset(variables[v]);
    visit(v, variable, worker);
  });
}

}  // namespace
}  // namespace buffon

// Every statistic of the first variable, then of the second, and so on.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_chain_statistics(const Rcpp::NumericVector& draws,
                                const std::vector<std::string>& names, double probability,
                                int batch_size, double first, double last, int threads) {
  using namespace buffon;
  return with_r_errors([&] {
    const std::vector<Chains> variables = as_variables(draws);
    const Settings settings{probability, static_cast<std::size_t>(batch_size), first, last};
    std::vector<Statistic> statistics(names.size());
    std::transform(names.begin(), names.end(), statistics.begin(), find_statistic);
    const bool uses_ranks = std::any_of(names.begin(), names.end(), [](const std::string& name) {
      return name == "rhat_rank" || name == "ess_bulk";
    });
    const NormalScores scores = normal_scores(uses_ranks ? variables.at(0).halves().size() : 0);
    Findings found(variables.size() * names.size(), variables.size() * names.size());
    visit_variables(variables, scores, threads, [&](std::size_t v, Variable& x, Worker& worker) {
      for (std::size_t s = 0; s < statistics.size(); ++s) {
        worker.check();
        const std::size_t at = v * statistics.size() + s;
        found.attempt(at, [&] { found.values[at] = statistics[s](x, settings); });
      }
    });
    return found.as_list();
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_chain_acf(const Rcpp::NumericVector& draws, int lags, int threads) {
  using namespace buffon;
  return with_r_errors([&] {
    const std::vector<Chains> variables = as_variables(draws);
    Findings found(variables.size() * lags, variables.size());
    visit_variables(variables, normal_scores(0), threads, [&](std::size_t v, Variable& x, Worker&) {
      found.attempt(v, [&] { x.autocorrelations(lags, &found.values[v * lags]); });
    });
    return found.as_list();
  });
}

// One value, "rhat" or "ess". There is a reason for each variable, and a last one for the whole.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_chain_multivariate(const Rcpp::NumericVector& draws, const std::string& name,
                                  int threads) {
  using namespace buffon;
  return with_r_errors([&] {
    std::vector<Chains> variables = as_variables(draws);
    std::vector<double> standard(draws.size());
    std::vector<std::size_t> batch_sizes(variables.size());
    Findings found(1, variables.size() + 1);
    visit_variables(variables, normal_scores(0), threads, [&](std::size_t v, Variable& x, Worker&) {
      found.attempt(v, [&] {
        batch_sizes[v] = x.batch_size();
        const Chains chains = x.standard(0);
        double* const copy = standard.data() + v * chains.size();
        std::copy_n(chains[0], chains.size(), copy);
        variables[v] = Chains(copy, chains.length(), chains.count());
      });
    });
    const auto [least, most] = std::minmax_element(batch_sizes.begin(), batch_sizes.end());
    if (*least == 0) return found.as_list();
    found.attempt(variables.size(), [&, size = *most] {
      found.values[0] =
          name == "rhat" ? multivariate_rhat(variables) : multivariate_ess(variables, size);
    });
    return found.as_list();
  });
}
