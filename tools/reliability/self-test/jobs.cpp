// The headline jobs, run from the core for inst/bench/windows.R.
#include <chrono>
#include <cstdio>

#include "diagnose/variable.h"
#include "integrate/round.h"
#include "math/special.h"
#include "self-test.h"

namespace buffon::self_test {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// One chain of a random walk with fixed steps. The answer is the mean of its first parameter.
void time_walk(const UserFunction& target, const Numbers& start, const Numbers& factor,
               std::size_t steps) {
  using namespace mcmc;
  const std::size_t size = start.size();
  const Settings kernel{"",
                        {},
                        "",
                        {{"type", {}, "rw"},
                         {"steps", {}, "normal"},
                         {"initial_metric", {}, "given"},
                         {"block", size == 1 ? Numbers{1} : Numbers{1, 2}},
                         {"length", {1}},
                         {"factor", factor},
                         {"dense", {size > 1 ? 1.0 : 0.0}},
                         {"adapt", {0}},
                         {"df", {0}},
                         {"multiplicative", {0}}}};
  const Density density{
      &target, nullptr, kNaN, true, {Numbers(size, -kInfinity), Numbers(size, kInfinity)},
      "target"};
  const Clock::time_point begun = Clock::now();
  Numbers draws(size * steps), log_density(steps);
  Progress progress;
  NoObserver observer;
  run_chains(
      {density, kernel, {start}, false, kKey, 0, 1, 0}, progress,
      {steps, draws.data(), log_density.data(), nullptr}, 1, [](double) {}, observer);
  const double seconds = seconds_since(begun);

  const NormalScores scores(steps, normal_quantile);
  Variable first(scores);
  first.reset({draws.data(), steps, 1});
  std::printf("%g %.10g %g\n", seconds, first.mean(), first.geyer_mcse());
}

void time_integral(std::unique_ptr<UserFunction> integrand, const Numbers& lower,
                   const Numbers& upper, std::size_t points) {
  constexpr std::size_t kBlocks = 500;
  integrate::Problem problem;
  problem.functions.push_back(std::move(integrand));
  problem.lower = lower;
  problem.upper = upper;
  integrate::Round plan;
  plan.units = points;
  plan.units_in_block = points / kBlocks;
  Runner runner = runner_with(1);
  const Clock::time_point begun = Clock::now();
  integrate::Tally total;
  for (const auto& block : run_blocks(problem, plan, 0, kBlocks, kKey, runner)) {
    for (auto& part :
         integrate::Tally::read_all(block.units.data(), block.units.size(), 1, false)) {
      total.merge(part);
    }
  }
  const Moments& values = total.columns.at(0);
  const double unit = (upper[0] - lower[0]) * std::exp(total.log_scale);
  std::printf("%g %.10g %g\n", seconds_since(begun), unit * values.mean,
              unit * values.spread / values.count);
}

}  // namespace

// Each case is a name, a function, two vectors of settings and a size.
void time_job(Cases& cases, const std::string& name) {
  for (;;) {
    const bool is_wanted = cases.text() == name;
    auto function = cases.function();
    const Numbers first = cases.numbers();
    const Numbers second = cases.numbers();
    const std::size_t size = cases.count();
    if (!is_wanted) continue;
    if (name == "integral") return time_integral(std::move(function), first, second, size);
    return time_walk(*function, first, second, size);
  }
}

}  // namespace buffon::self_test
