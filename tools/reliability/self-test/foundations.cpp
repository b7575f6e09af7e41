#include <algorithm>
#include <atomic>
#include <cfenv>

#include "math/numbers.h"
#include "parallel/failure.h"
#include "self-test.h"
#include "simd/moments.h"
#include "simd/wide-stream.h"

namespace buffon::self_test {
namespace {

void test_streams() {
  Stream reference(Stream::State{1, 2, 3, 4});
  for (const std::uint64_t word : {41943041ULL, 58720359ULL, 3588806011781223ULL}) {
    check(reference.bits() == word, "the reference output of xoshiro256++");
  }
  Numbers wide(2 * kWidestVector);
  WideStream(kKey, 0).fill_uniform(wide.data(), wide.size());
  for (std::size_t lane = 0; lane < kWidestVector; ++lane) {
    Stream single(kKey, lane);
    check(wide[lane] == single.uniform() && wide[lane + kWidestVector] == single.uniform(),
          "a SIMD lane gives its stream");
  }
}

void test_runner() {
  constexpr std::size_t kTasks = 500;
  std::atomic<std::size_t> total = 0;
  runner_with(4).run(kTasks, kTasks, [&](std::size_t task, Worker&) { total += task + 1; });
  check(total == kTasks * (kTasks + 1) / 2, "each task runs once");

  std::string raised;
  try {
    runner_with(4).run(kTasks, kTasks, [](std::size_t task, Worker&) {
      if (task >= 7) throw Failure("planted", std::to_string(task));
    });
  } catch (const Failure& failure) {
    raised = failure.what();
  }
  check(raised == "7", "the error of the first task is raised");

  std::fesetround(FE_UPWARD);
  int rounding = 0;
  runner_with(1).run(1, 1, [&](std::size_t, Worker&) { rounding = std::fegetround(); });
  std::fesetround(FE_TONEAREST);
  check(rounding == FE_UPWARD, "a worker has the floating-point settings of its caller");
}

void test_moments() {
  for (const double unit : {1e-200, 1e200}) {
    Moments all{2, 0, 3 * unit};
    all.merge({2, 12 * unit, 4 * unit});
    check(std::fabs(all.spread / unit - 13) < 1e-13, "the spread of huge or tiny values");
  }
}

bool agrees(double ours, double theirs, double tolerance) {
  if (std::isnan(theirs)) return std::isnan(ours);
  return ours == theirs || std::fabs(ours - theirs) <= tolerance;
}

// Each case is a function, points, R's values there, and how far ours may be from each.
void test_programs(Cases& cases, Worker& worker) {
  for (std::size_t left = cases.count(); left > 0; --left) {
    const std::string name = cases.text();
    const auto function = cases.function();
    const Numbers points = cases.numbers();
    const Numbers values = cases.numbers();
    const Numbers tolerances = cases.numbers();
    const Numbers slopes = cases.numbers();  // at the first point, if R can find them
    const auto target = function->target(worker);

    Numbers batch(values.size());
    target->batch(points.data(), values.size(), batch.data());
    Numbers point(function->inputs());
    for (std::size_t i = values.size(); i-- > 0;) {
      for (std::size_t j = 0; j < point.size(); ++j) point[j] = points[j * values.size() + i];
      const std::string where = name + " at point " + std::to_string(i + 1);
      check(agrees(target->value(point.data()), values[i], tolerances[i]), where);
      check(agrees(batch[i], values[i], tolerances[i]), where + ", in a batch");
      if (is_missing(point[0])) check(is_missing(batch[i]), where + " keeps NA");
    }
    if (slopes.empty()) continue;
    Numbers gradient(point.size());
    target->gradient(point.data(), gradient.data());
    double scale = std::max(1.0, std::fabs(values[0]));
    for (const double slope : slopes) scale = std::max(scale, std::fabs(slope));
    for (std::size_t j = 0; j < point.size(); ++j) {
      check(agrees(gradient[j], slopes[j], 1e-5 * scale), "the gradient of " + name);
    }
  }
}

}  // namespace

void test_foundations(Cases& cases) {
  test_streams();
  test_runner();
  test_moments();
  check(is_missing(missing_value() + 1) && !is_missing(kNaN), "NA outlasts arithmetic");
  runner_with(1).run(1, 1, [&](std::size_t, Worker& worker) { test_programs(cases, worker); });
}

}  // namespace buffon::self_test
