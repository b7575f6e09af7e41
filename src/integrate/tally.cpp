#include "integrate/tally.h"

#include "draw/arrays.h"
#include "parallel/failure.h"

namespace buffon::integrate {
namespace {

void rescale(Tally& tally, double log_scale) {
  if (tally.log_scale == log_scale) return;
  const double factor = std::exp(tally.log_scale - log_scale);
  for (Moments& column : tally.columns) {
    column.mean *= factor;
    column.spread *= factor;
  }
  tally.log_scale = log_scale;
}

}  // namespace

void Tally::merge(Tally& other) {
  if (columns.empty()) {
    *this = other;
    return;
  }
  rescale(*this, std::max(log_scale, other.log_scale));
  rescale(other, log_scale);
  if (correlations.empty()) {
    for (std::size_t k = 0; k < columns.size(); ++k) columns[k].merge(other.columns[k]);
    return;
  }
  std::vector<Moments::Shares> shares(columns.size());
  for (std::size_t k = 0, at = 0; k < columns.size(); ++k) {
    const Moments::Shares& a = shares[k] = columns[k].merge(other.columns[k]);
    for (std::size_t l = 0; l < k; ++l, ++at) {
      const Moments::Shares& b = shares[l];
      correlations[at] = correlations[at] * a.own * b.own +
                         other.correlations[at] * a.other * b.other + a.gap * b.gap;
    }
  }
}

void Tally::append_to(Numbers& numbers) const {
  numbers.insert(numbers.end(), {count(), log_scale});
  for (const Moments& column : columns) {
    numbers.insert(numbers.end(), {column.mean, column.spread, column.cubes, column.fourths});
  }
  numbers.insert(numbers.end(), correlations.begin(), correlations.end());
}

Tally Tally::read(const double* numbers, std::size_t size, std::size_t columns) {
  const std::size_t head = 2 + 4 * columns;
  if (size != head && size != head + columns * (columns - 1) / 2) {
    throw Failure("bad_argument", "The record of this estimate's run is damaged.");
  }
  Tally tally{numbers[1], {}, Numbers(numbers + head, numbers + size)};
  for (const double* x = numbers + 2; x < numbers + head; x += 4) {
    tally.columns.push_back({numbers[0], x[0], x[1], x[2], x[3]});
  }
  return tally;
}

Measurer::Measurer(std::size_t columns, std::size_t capacity)
    : stride_(padded(capacity)), scores_(columns * stride_), squares_(capacity) {
  tally_.columns.resize(columns);
}

void Measurer::add(const Rows& rows, bool correlate, bool shape, Tally& total) {
  const Kernels& simd = kernels();
  const std::size_t count = rows.count;
  correlate = correlate && tally_.columns.size() > 1;
  tally_.log_scale = rows.log_scale;
  tally_.correlations.clear();
  for (std::size_t k = 0; k < tally_.columns.size(); ++k) {
    const double* x = rows.data + k * rows.stride;
    Moments& column = tally_.columns[k] = Moments::of(x, count);
    if (!std::isfinite(column.mean) || !std::isfinite(column.spread)) {
      throw Failure("overflow", "The integrand's values are too large to add up.");
    }
    column.fourths = 1;
    if (!correlate && !shape) continue;

    double* z = standardised(k);
    draw::map_kernel("subtract", x, count, z, {column.mean});
    simd.shift_and_scale(0, 1 / std::max(column.spread, 1e-308), z, count);
    for (std::size_t l = 0; correlate && l < k; ++l) {
      tally_.correlations.push_back(simd.dot(z, standardised(l), count));
    }
    if (shape) {
      draw::map_kernel("square", z, count, squares_.data());
      column.cubes = simd.dot(squares_.data(), z, count);
      column.fourths = simd.dot(squares_.data(), squares_.data(), count);
    }
  }
  total.merge(tally_);
}

}  // namespace buffon::integrate
