#include <algorithm>
#include <numeric>

#include "diagnose/variable.h"
#include "draw/distribution.h"
#include "integrate/round.h"
#include "markov/reduction.h"
#include "math/special.h"
#include "mcmc/chains.h"
#include "models/ising.h"
#include "rng/generator.h"
#include "self-test.h"

namespace buffon::self_test {
namespace {

// Within the Monte Carlo standard error that our diagnostics give.
void check_mean(const Numbers& draws, std::size_t chains, double truth, const std::string& what) {
  const NormalScores scores(draws.size(), normal_quantile);
  Variable variable(scores);
  variable.reset({draws.data(), draws.size() / chains, chains});
  const double se = variable.geyer_mcse();
  check(is_within_se(variable.mean(), truth, se) && se < 0.02 * std::fabs(truth), what);
  check(variable.rank_rhat() < 1.02, what + ": R-hat");
}

// Each case is a family, and R's distribution function at some points.
void test_draws(Cases& cases) {
  constexpr std::size_t kDraws = 100000;
  for (std::size_t left = cases.count(); left > 0; --left) {
    draw::Spec spec;
    spec.kind = cases.text();
    spec.method = "auto";
    spec.numbers = cases.numbers();
    spec.lower = cases.numbers();
    spec.upper = cases.numbers();
    spec.has_atoms = spec.is_lattice = cases.count() == 1;
    const auto sample_on = [&](std::size_t threads) {
      Numbers sample(kDraws);
      Runner runner = runner_with(threads);
      draw_sample(spec, kKey, runner, kDraws, sample.data());
      return sample;
    };
    const Numbers sample = sample_on(1);
    check(sample == sample_on(3), spec.kind + " on three threads");
    const Numbers edges = cases.numbers();
    const Numbers shares = cases.numbers();
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const auto below =
          std::count_if(sample.begin(), sample.end(), [&](double x) { return x <= edges[i]; });
      const double se = std::sqrt(shares[i] * (1 - shares[i]) / kDraws);
      check(is_within_se(static_cast<double>(below) / kDraws, shares[i], se), spec.kind);
    }
  }
}

// The case is exp(x[1] + x[2]).
void test_integrals(Cases& cases) {
  constexpr std::size_t kPoints = 4096;
  using integrate::Method;
  integrate::Problem problem;
  problem.functions.push_back(cases.function());
  problem.lower = {0, 0};
  problem.upper = {1, 1};
  // Plain sampling would have an error of 0.02.
  for (const Method method : {Method::kLatin, Method::kHalton, Method::kSobol}) {
    integrate::Round plan;
    plan.layout = {method, kPoints, {}};
    plan.units = 1;
    plan.keep = kPoints;
    Runner runner = runner_with(2);
    const Numbers values = run_blocks(problem, plan, 0, 1, kKey, runner).at(0).kept_values;
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / kPoints;
    const double se = method == Method::kLatin ? 0.004 : 0.0004;
    check(is_within_se(mean, std::pow(std::expm1(1), 2), se), "an integral");
  }
}

// The options of a random walk, NUTS or slice sampling on one parameter.
mcmc::Settings kernel_settings(const char* type) {
  return {"",
          {},
          "",
          {{"type", {}, type},
           {"steps", {}, "normal"},
           {"initial_metric", {}, "estimated"},
           {"block", {1}},
           {"length", {1}},
           {"factor", {1}},
           {"dense", {0}},
           {"adapt", {1}},
           {"df", {0}},
           {"multiplicative", {0}},
           {"target_acceptance", {0.8}},
           {"max_depth", {10}},
           {"width", {1}},
           {"max_steps", {100}}}};
}

// The case is the log density of Gamma(3, 1).
void test_chains(Cases& cases) {
  using namespace mcmc;
  constexpr std::size_t kChains = 4;
  constexpr std::size_t kRows = 20000;
  const auto function = cases.function();
  const Density density{function.get(), nullptr, kNaN, true, {{0}, {kInfinity}}, "target"};
  for (const char* type : {"rw", "nuts", "slice"}) {
    const Settings kernel = kernel_settings(type);
    const auto draws_on = [&](std::size_t threads) {
      const SamplerConfig config{density, kernel, std::vector(kChains, Vector{1}), true, kKey, 500,
                                 1,       0};
      Numbers draws(kChains * kRows), log_density(draws.size());
      Progress progress;
      NoObserver observer;
      const Output output{kRows, draws.data(), log_density.data(), nullptr};
      run_chains(
          config, progress, output, threads, [](double) {}, observer);
      return draws;
    };
    const Numbers draws = draws_on(1);
    check(draws == draws_on(3), "chains on three threads");
    check_mean(draws, kChains, 3, "the mean of the chains");
    // On the log scale of the kernels, any power of this target has that mean too.
    Numbers squares;
    for (const double x : draws) squares.push_back((x - 3) * (x - 3));
    check_mean(squares, kChains, 3, "the variance of the chains");
  }
}

// A long ring has the energy -tanh(beta) for each site.
void test_ising() {
  using Method = models::Ising::Method;
  for (const Method method : {Method::kGibbs, Method::kMetropolis, Method::kWolff}) {
    const models::Ising ring{method, 0.5, {64}, 1, {}, {0}, std::vector(64, 1)};
    Numbers magnetisation(4000), energy(4000);
    Runner runner = runner_with(1);
    run_ising(ring, 200, energy.size(), kKey, runner, magnetisation.data(), energy.data());
    check_mean(energy, 1, -std::tanh(0.5), "the energy of a ring of spins");
  }
}

void test_exact_results() {
  rng::Generator twister("twister", rng::power_of_two(32), {}, rng::twister_words(5489), {});
  for (int i = 1; i < 10000; ++i) twister.next();
  check(twister.next() == 4123659995, "the 10,000th output of the Mersenne Twister");

  Matrix transitions(2, 2);
  std::copy_n(Numbers{1, 1e-200, 0.5, 0.5}.begin(), 4, transitions[0]);
  runner_with(0).run(1, 1, [&](std::size_t, Worker& worker) {
    check(std::fabs(stationary_distributions(transitions, worker)[0][1] / 2e-200 - 1) < 1e-14,
          "a tiny stationary probability");
  });
}

}  // namespace

void test_algorithms(Cases& cases) {
  test_draws(cases);
  test_integrals(cases);
  test_chains(cases);
  test_ising();
  test_exact_results();
}

}  // namespace buffon::self_test
