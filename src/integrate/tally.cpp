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
  std::vector<Moments::Fractions> parts(columns.size());
  for (std::size_t k = 0, at = 0; k < columns.size(); ++k) {
    const Moments::Fractions& a = parts[k] = columns[k].merge(other.columns[k]);
    for (std::size_t l = 0; l < k; ++l, ++at) {
      const Moments::Fractions& b = parts[l];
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

std::vector<Tally> Tally::read_all(const double* numbers, std::size_t size, std::size_t columns,
                                   bool correlated) {
  const std::size_t head = 2 + 4 * columns;
  const std::size_t each = head + (correlated ? columns * (columns - 1) / 2 : 0);
  if (size % each != 0) throw Failure("damaged_object", "The estimate's `history` is damaged.");
  std::vector<Tally> tallies;
  for (const double* at = numbers; at < numbers + size; at += each) {
    tallies.push_back({at[1], {}, Numbers(at + head, at + each)});
    for (const double* x = at + 2; x < at + head; x += 4) {
      tallies.back().columns.push_back({at[0], x[0], x[1], x[2], x[3]});
    }
  }
  return tallies;
}

Accumulator::Accumulator(std::size_t columns, std::size_t capacity)
    : stride_(padded(capacity)), scores_(columns * stride_), squares_(capacity) {
  tally_.columns.resize(columns);
}

void Accumulator::add(const Rows& rows, bool correlate, bool higher_moments, Tally& total) {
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
    if (!correlate && !higher_moments) continue;

    double* z = standardised(k);
    draw::map_kernel("subtract", x, count, z, {column.mean});
    simd.shift_and_scale(0, 1 / std::max(column.spread, 1e-308), z, count);
    for (std::size_t l = 0; correlate && l < k; ++l) {
      tally_.correlations.push_back(simd.dot(z, standardised(l), count));
    }
    if (higher_moments) {
      draw::map_kernel("square", z, count, squares_.data());
      column.cubes = simd.dot(squares_.data(), z, count);
      column.fourths = simd.dot(squares_.data(), squares_.data(), count);
    }
  }
  total.merge(tally_);
}

}  // namespace buffon::integrate
