#include "integrate/blocks.h"

#include <utility>

namespace buffon::integrate {
namespace {

// Past this many points, batches are so numerous that a bound on their fourth powers will do.
constexpr std::uint64_t kPointsWithShape = 1 << 18;
constexpr std::uint64_t kPiecesToDouble = 16;
constexpr std::size_t kMaxColumnsInPieces = 32;
constexpr std::uint64_t kPointsInReport = 1 << 16;

void append_rows(const double* columns, std::size_t stride, std::size_t width, std::size_t rows,
                 Numbers& to) {
  const std::size_t start = to.size();
  to.resize(start + rows * width);
  for (std::size_t k = 0; k < width; ++k) {
    for (std::size_t i = 0; i < rows; ++i) to[start + i * width + k] = columns[k * stride + i];
  }
}

// One thread's share of the work.
class Sampler {
 public:
  Sampler(const Problem& problem, const Plan& plan, Worker& worker)
      : problem_(problem),
        plan_(plan),
        worker_(worker),
        columns_(problem.columns()),
        integrand_(problem, plan.layout, worker),
        measurer_(columns_, integrand_.capacity()),
        means_(columns_ * integrand_.capacity()) {}

  BlockResult run(std::size_t block, const Key& key) {
    draw::Source source(key, plan_.first_stream + block);
    unit_ = block * plan_.units_in_block;
    point_ = reported_ = unit_ * plan_.layout.unit_size;
    wants_visits_ = block == 0;
    const std::uint64_t end = std::min(plan_.units, unit_ + plan_.units_in_block);
    Tally points;
    while (unit_ < end) {
      if (plan_.layout.has_replicates()) {
        add_replicate(source, points);
      } else {
        add_batch(source, end - unit_, points);
      }
    }
    close_piece();
    if (points.count() > 0) points.append_to(block_.points);
    block_.undefined = std::exchange(integrand_.undefined, {});
    worker_.advance(point_ - reported_);
    return std::exchange(block_, {});
  }

 private:
  // Single points are their own units, and so need no tally of their own.
  void add_batch(draw::Source& source, std::uint64_t units_left, Tally& points) {
    const std::uint64_t size = plan_.layout.unit_size;
    const std::size_t units = std::min<std::uint64_t>(integrand_.capacity() / size, units_left);
    const Rows rows = evaluate(source, point_, units * size);
    if (size == 1) {
      add_units(rows);
      return;
    }
    measure(rows, false, points);
    std::fill_n(means_.begin(), columns_ * units, 0);
    for (std::size_t half = 0; half < 2 * columns_; ++half) {
      kernels().add_multiple(0.5, rows.data + half * units, &means_[half / 2 * units], units);
    }
    add_units({means_.data(), units, units, rows.log_scale});
  }

  void add_replicate(draw::Source& source, Tally& points) {
    const std::uint64_t size = plan_.layout.unit_size;
    integrand_.design().restart(source.stream());
    Tally replicate;
    for (std::uint64_t done = 0; done < size; done += integrand_.capacity()) {
      const std::size_t count = std::min<std::uint64_t>(integrand_.capacity(), size - done);
      measure(evaluate(source, done, count), false, replicate);
    }
    for (std::size_t k = 0; k < columns_; ++k) means_[k] = replicate.columns[k].mean;
    add_units({means_.data(), 1, 1, replicate.log_scale});
    points.merge(replicate);
  }

  Rows evaluate(draw::Source& source, std::uint64_t first, std::size_t count) {
    worker_.check();
    const Rows rows = integrand_.evaluate(source, first, count);
    if (wants_visits_ && std::isfinite(rows.log_scale)) {
      integrand_.note_visits(block_.visits);
      wants_visits_ = false;
    }
    if (point_ < plan_.keep) keep(count, std::min<std::uint64_t>(count, plan_.keep - point_));
    point_ += count;
    if (point_ - reported_ >= kPointsInReport) {
      worker_.advance(point_ - std::exchange(reported_, point_));
    }
    return rows;
  }

  void keep(std::size_t count, std::size_t rows) {
    append_rows(integrand_.values(), count, problem_.outputs(), rows, block_.kept_values);
    if (problem_.target) {
      append_rows(integrand_.log_weights(), count, 1, rows, block_.kept_log_weights);
    }
    if (plan_.keeps_points) {
      append_rows(integrand_.points(), count, problem_.dimension(), rows, block_.kept_points);
    }
  }

  void measure(const Rows& rows, bool correlate, Tally& total) {
    const std::uint64_t points = plan_.units_before * plan_.layout.unit_size + point_;
    try {
      measurer_.add(rows, correlate, points <= kPointsWithShape || rows.count == 1, total);
    } catch (const Failure& overflow) {
      integrand_.blame_point(overflow);
    }
  }

  void add_units(Rows rows) {
    for (std::size_t left = rows.count; left > 0; left -= rows.count, rows.data += rows.count) {
      const std::uint64_t piece = columns_ > kMaxColumnsInPieces
                                      ? plan_.units
                                      : 1 + (plan_.units_before + unit_) / kPiecesToDouble;
      rows.count = std::min<std::uint64_t>(left, piece);
      measure(rows, true, piece_);
      unit_ += rows.count;
      if (piece_.count() >= static_cast<double>(piece)) close_piece();
    }
  }

  void close_piece() {
    if (piece_.count() > 0) piece_.append_to(block_.units);
    piece_.columns.clear();
  }

  const Problem& problem_;
  const Plan& plan_;
  Worker& worker_;
  std::size_t columns_;
  Integrand integrand_;
  Measurer measurer_;
  Numbers means_;
  BlockResult block_;
  Tally piece_;
  std::uint64_t unit_ = 0;
  std::uint64_t point_ = 0;
  std::uint64_t reported_ = 0;
  bool wants_visits_ = false;
};

}  // namespace

std::vector<BlockResult> run_blocks(const Problem& problem, const Plan& plan, std::size_t first,
                                    std::size_t count, const Key& key, Runner& runner) {
  std::vector<BlockResult> blocks(count);
  std::vector<std::unique_ptr<Sampler>> samplers(runner.workers(count));
  const std::uint64_t units = std::min<std::uint64_t>(plan.units, count * plan.units_in_block);
  runner.run(count, units * plan.layout.unit_size, [&](std::size_t task, Worker& worker) {
    std::unique_ptr<Sampler>& sampler = samplers[worker.index()];
    if (!sampler) sampler = std::make_unique<Sampler>(problem, plan, worker);
    blocks[task] = sampler->run(first + task, key);
  });
  return blocks;
}

}  // namespace buffon::integrate
