#include "draw/conditional.h"

#include <algorithm>

#include "parallel/blocks.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kBatch = 256;
constexpr std::size_t kRowsInBlock = 4096;

class Sequence {
 public:
  Sequence(const std::vector<Step>& steps, Worker& worker) : steps_(steps) {
    for (const Step& step : steps) {
      targets_.push_back(step.given.function ? step.given.function->target(worker) : nullptr);
      dists_.push_back(step.given.function ? nullptr : build_distribution(step.dist, worker));
      dimension_ += step.size();
    }
  }

  void fill(Source& source, std::size_t count, double* out, std::size_t rows, Worker& worker) {
    points_.resize(count * dimension_);
    const Numbers no_inputs(count);
    std::size_t known = 0;
    for (std::size_t k = 0; k < steps_.size(); known += steps_[k++].size()) {
      worker.check();
      double* results = &points_[known * count];
      if (dists_[k]) {
        dists_[k]->draw(source, count, results);
        continue;
      }
      targets_[k]->draw_from(source.stream());
      targets_[k]->batch(known > 0 ? points_.data() : no_inputs.data(), count, results);
      check_results(steps_[k], known, count);
    }
    copy_points(points_.data(), count, dimension_, out, rows);
  }

 private:
  void check_results(const Step& step, std::size_t known, std::size_t count) const {
    for (std::size_t i = known * count; i < (known + step.size()) * count; ++i) {
      if (!std::isnan(points_[i])) continue;
      const Numbers given = point_at(points_.data(), count, known, i % count);
      throw Failure("bad_result",
                    "`" + step.given.label + "` returned NA or NaN" +
                        (known > 0 ? " at " + describe(given) : "") + ".",
                    given);
    }
  }

  const std::vector<Step>& steps_;
  std::vector<std::unique_ptr<Target>> targets_;
  std::vector<std::unique_ptr<Distribution>> dists_;
  std::size_t dimension_ = 0;
  Numbers points_;
};

}  // namespace

void draw_step_by_step(const std::vector<Step>& steps, const Key& key, Runner& runner,
                       std::size_t n, double* out) {
  for_each_block(
      runner, n, kRowsInBlock,
      [&](Worker& worker) { return std::make_unique<Sequence>(steps, worker); },
      [&](Sequence& sequence, const Block& block, Worker& worker) {
        Source source(key, block.index);
        for_each_batch(block, kBatch, worker, [&](std::size_t start, std::size_t count) {
          sequence.fill(source, count, out + start, n, worker);
        });
      });
}

}  // namespace buffon::draw
