// A test of the core that needs no R, for the platforms that can only be emulated.
#pragma once

#include <cmath>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "function/user-function.h"
#include "mcmc/chains.h"

namespace buffon::self_test {

using Numbers = std::vector<double>;

constexpr Key kKey = {2024, 314159};

// Counts the check, and prints `what` unless it holds.
void check(bool holds, const std::string& what);

inline bool is_within_se(double estimate, double truth, double se) {
  return std::fabs(estimate - truth) < 4.5 * se;
}

inline Runner runner_with(std::size_t threads) {
  return {threads, [](double /*fraction*/) {}};
}

// What self-test.R wrote: vectors of doubles, each after its length.
class Cases {
 public:
  explicit Cases(const std::string& path) : file_(path, std::ios::binary) {
    file_.exceptions(std::ios::failbit);
  }

  Numbers numbers();
  std::size_t count() { return static_cast<std::size_t>(numbers().at(0)); }
  std::string text();
  std::unique_ptr<UserFunction> function();

 private:
  std::ifstream file_;
};

struct NoObserver : mcmc::RoundObserver {
  void enter(std::size_t) override {}
  void leave(std::size_t) override {}
  void commit() override {}
};

void test_foundations(Cases& cases);
void test_algorithms(Cases& cases);

// Prints the seconds that a job takes, then its answer and the standard error of that.
void time_job(Cases& cases, const std::string& name);

}  // namespace buffon::self_test
