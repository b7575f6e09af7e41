#include "bootstrap/replicates.h"

#include <algorithm>
#include <numeric>

#include "parallel/blocks.h"
#include "simd/moments.h"

namespace buffon::bootstrap {
namespace {

// Each thread keeps one of these for all its resamples.
struct Evaluator {
  Evaluator(const UserFunction& statistic, Worker& worker)
      : target(statistic.target(worker)),
        worker(worker),
        point(statistic.inputs()),
        results(statistic.outputs()) {}

  // Result k goes to out[k * stride].
  void evaluate(const std::vector<double>& rows, double* out, std::size_t stride) {
    worker.check();
    target->evaluate(rows.data(), results.data());
    for (std::size_t k = 0; k < results.size(); ++k) out[k * stride] = results[k];
  }

  std::unique_ptr<Target> target;
  Worker& worker;
  std::vector<double> point;
  std::vector<double> results;
};

// Calls `body(evaluator, i)` for each i below `count`.
template <typename Body>
void for_each_resample(const UserFunction& statistic, std::size_t count, Runner& runner,
                       Body body) {
  const std::size_t block_size = std::clamp<std::size_t>(count / 256, 1, 256);
  for_each_block(
      runner, count, block_size,
      [&](Worker& worker) { return std::make_unique<Evaluator>(statistic, worker); },
      [&](Evaluator& evaluator, const Block& block, Worker&) {
        for (std::size_t i = 0; i < block.size; ++i) body(evaluator, block.start + i);
      });
}

// Resamples the evaluator's current resample, and writes the standard deviation of each result.
// Values that are not finite are left out.
void write_inner_errors(Evaluator& evaluator, const Scheme& scheme, Stream& stream,
                        std::size_t inner, double* out, std::size_t stride) {
  std::vector<double> rows(evaluator.point.size());
  std::vector<double> values(inner * evaluator.results.size());
  for (std::size_t j = 0; j < inner; ++j) {
    scheme.draw(stream, rows.data());
    for (double& row : rows) row = evaluator.point[static_cast<std::size_t>(row - kRowOffset)];
    evaluator.evaluate(rows, values.data() + j, inner);
  }
  for (std::size_t k = 0; k < evaluator.results.size(); ++k) {
    double* begin = values.data() + k * inner;
    double* end = std::remove_if(begin, begin + inner, [](double x) { return !std::isfinite(x); });
    const Moments moments = Moments::of(begin, end - begin);
    out[k * stride] = moments.spread / std::sqrt(moments.count - 1);
  }
}

}  // namespace

void replicate(const UserFunction& statistic, const Scheme& scheme, const Key& key,
               const Replicates& wanted, Runner& runner, double* out) {
  const std::size_t count = wanted.count;
  for_each_resample(statistic, count, runner, [&](Evaluator& evaluator, std::size_t i) {
    Stream stream(key, wanted.first + i);
    if (!statistic.is_native()) wanted.seed_callback(key, wanted.first + i);
    evaluator.target->draw_from(stream);
    scheme.draw(stream, evaluator.point.data());
    evaluator.evaluate(evaluator.point, out + i, count);
    if (wanted.inner == 0) return;
    double* errors = out + statistic.outputs() * count + i;
    write_inner_errors(evaluator, scheme, stream, wanted.inner, errors, count);
  });
}

void jackknife(const UserFunction& statistic, const std::vector<std::uint32_t>& rows,
               const std::vector<std::uint32_t>& replacements, Runner& runner, double* out) {
  for_each_resample(statistic, rows.size(), runner, [&](Evaluator& evaluator, std::size_t i) {
    std::vector<double>& point = evaluator.point;
    std::iota(point.begin(), point.end(), kRowOffset);
    if (replacements.empty()) {
      std::iota(point.begin() + rows[i], point.end(), rows[i] + 1 + kRowOffset);
    } else {
      point[rows[i]] = replacements[i] + kRowOffset;
    }
    evaluator.evaluate(point, out + i, rows.size());
  });
}

}  // namespace buffon::bootstrap
