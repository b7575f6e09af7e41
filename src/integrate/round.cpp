#include "integrate/round.h"

#include <utility>

#include "parallel/blocks.h"

namespace buffon::integrate {
namespace {

// Past this many points each batch counts for so little that a bound on its fourth powers will do.
constexpr std::uint64_t kMaxExactPoints = 1 << 18;
// A piece is a run of units with its own tally. It is a sixteenth as long as all before it.
constexpr std::uint64_t kPieceDivisor = 16;
constexpr std::size_t kMaxColumnsInPieces = 32;

void append_rows(const double* columns, std::size_t stride, std::size_t width, std::size_t rows,
                 Numbers& to) {
  const std::size_t start = to.size();
  to.resize(start + rows * width);
  for (std::size_t k = 0; k < width; ++k) {
    for (std::size_t i = 0; i < rows; ++i) to[start + i * width + k] = columns[k * stride + i];
  }
}

// What one thread keeps between its blocks.
class BlockSampler {
 public:
  BlockSampler(const Problem& problem, const Round& round, Worker& worker)
      : problem_(problem),
        round_(round),
        worker_(worker),
        columns_(problem.columns()),
        integrand_(problem, round.layout, worker),
        accumulator_(columns_, integrand_.capacity()),
        means_(columns_ * integrand_.capacity()) {}

  BlockResult run(const Block& block, const Key& key) {
    draw::Source source(key, round_.first_stream + block.index);
    unit_ = block.start;
    point_ = unit_ * round_.layout.unit_size;
    wants_visits_ = block.index == 0;
    const std::uint64_t end = block.start + block.size;
    Tally points;
    while (unit_ < end) {
      if (round_.layout.has_replicates()) {
        add_replicate(source, points);
      } else {
        add_batch(source, end - unit_, points);
      }
    }
    close_piece();
    if (points.count() > 0) points.append_to(result_.points);
    result_.nan_count = {std::exchange(integrand_.nan_count, 0)};
    result_.first_nan = std::exchange(integrand_.first_nan, {});
    return std::exchange(result_, {});
  }

 private:
  // Adds single points or antithetic pairs. For single points the units' tally serves for both.
  void add_batch(draw::Source& source, std::uint64_t units_left, Tally& points) {
    const std::uint64_t size = round_.layout.unit_size;
    const std::size_t units = std::min<std::uint64_t>(integrand_.capacity() / size, units_left);
    const Rows rows = evaluate(source, point_, units * size);
    if (size == 1) {
      add_units(rows);
      return;
    }
    accumulate(rows, false, points);
    std::fill_n(means_.begin(), columns_ * units, 0);
    for (std::size_t half = 0; half < 2 * columns_; ++half) {
      kernels().add_multiple(0.5, rows.data + half * units, &means_[half / 2 * units], units);
    }
    add_units({means_.data(), units, units, rows.log_scale});
  }

  void add_replicate(draw::Source& source, Tally& points) {
    const std::uint64_t size = round_.layout.unit_size;
    integrand_.design().restart(source.stream());
    Tally replicate;
    for (std::uint64_t done = 0; done < size; done += integrand_.capacity()) {
      const std::size_t count = std::min<std::uint64_t>(integrand_.capacity(), size - done);
      accumulate(evaluate(source, done, count), false, replicate);
    }
    for (std::size_t k = 0; k < columns_; ++k) means_[k] = replicate.columns[k].mean;
    add_units({means_.data(), 1, 1, replicate.log_scale});
    points.merge(replicate);
  }

  Rows evaluate(draw::Source& source, std::uint64_t first, std::size_t count) {
    worker_.check();
    const Rows rows = integrand_.evaluate(source, first, count);
    if (wants_visits_ && std::isfinite(rows.log_scale)) {
      integrand_.record_visits(result_.visited_points, result_.visited_values);
      wants_visits_ = false;
    }
    if (point_ < round_.keep) keep(count, std::min<std::uint64_t>(count, round_.keep - point_));
    point_ += count;
    return rows;
  }

  void keep(std::size_t count, std::size_t rows) {
    append_rows(integrand_.values(), count, problem_.outputs(), rows, result_.kept_values);
    if (problem_.target) {
      append_rows(integrand_.log_weights(), count, 1, rows, result_.kept_log_weights);
    }
    if (round_.keeps_points) {
      append_rows(integrand_.points(), count, problem_.dimension(), rows, result_.kept_points);
    }
  }

  void accumulate(const Rows& rows, bool correlate, Tally& total) {
    const std::uint64_t points = round_.units_before * round_.layout.unit_size + point_;
    try {
      accumulator_.add(rows, correlate, points <= kMaxExactPoints || rows.count == 1, total);
    } catch (const Failure&) {
      integrand_.throw_if_not_finite();
      throw;
    }
  }

  void add_units(Rows rows) {
    for (std::size_t left = rows.count; left > 0; left -= rows.count, rows.data += rows.count) {
      const std::uint64_t piece = columns_ > kMaxColumnsInPieces
                                      ? round_.units
                                      : 1 + (round_.units_before + unit_) / kPieceDivisor;
      rows.count = std::min<std::uint64_t>(left, piece);
      accumulate(rows, true, piece_);
      unit_ += rows.count;
      if (piece_.count() >= static_cast<double>(piece)) close_piece();
    }
  }

  void close_piece() {
    if (piece_.count() > 0) piece_.append_to(result_.units);
    piece_.columns.clear();
  }

  const Problem& problem_;
  const Round& round_;
  Worker& worker_;
  std::size_t columns_;
  Integrand integrand_;
  Accumulator accumulator_;
  Numbers means_;
  BlockResult result_;
  Tally piece_;
  std::uint64_t unit_ = 0;
  std::uint64_t point_ = 0;
  bool wants_visits_ = false;
};

}  // namespace

std::vector<BlockResult> run_blocks(const Problem& problem, const Round& round, std::size_t first,
                                    std::size_t count, const Key& key, Runner& runner) {
  const std::size_t start = first * round.units_in_block;
  const std::size_t units =
      std::min<std::uint64_t>(round.units - start, count * round.units_in_block);
  std::vector<BlockResult> results(count);
  for_each_block(
      runner, units, round.units_in_block,
      [&](Worker& worker) { return std::make_unique<BlockSampler>(problem, round, worker); },
      [&](BlockSampler& sampler, const Block& block, Worker&) {
        results[block.index] =
            sampler.run({first + block.index, start + block.start, block.size}, key);
      });
  return results;
}

}  // namespace buffon::integrate
