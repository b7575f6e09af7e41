#include "rng/statistics.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace buffon::rng {
namespace {

std::uint64_t cell_of(const double* tuple, std::size_t dimensions, std::size_t side) {
  std::uint64_t cell = 0;
  for (std::size_t j = 0; j < dimensions; ++j) {
    const auto digit = static_cast<std::size_t>(tuple[j] * static_cast<double>(side));
    cell = cell * side + std::min(digit, side - 1);
  }
  return cell;
}

std::uint64_t cell_count(std::size_t dimensions, std::size_t side) {
  return dimensions == 0 ? 1 : side * cell_count(dimensions - 1, side);
}

}  // namespace

// With as many buckets as numbers, only the minimum and the maximum of a bucket can give the
// distance, so nothing needs sorting (Gonzalez, Sahni and Franta 1977).
double kolmogorov_distance(Uniforms u) {
  struct Bucket {
    double min = 1, max = 0, count = 0;
  };
  std::vector<Bucket> buckets(u.size);
  for (std::size_t i = 0; i < u.size; ++i) {
    Bucket& bucket = buckets[cell_of(u.values + i, 1, u.size)];
    bucket = {std::min(bucket.min, u.values[i]), std::max(bucket.max, u.values[i]),
              bucket.count + 1};
  }
  const auto n = static_cast<double>(u.size);
  double below = 0;
  double distance = 0;
  for (const Bucket& bucket : buckets) {
    if (bucket.count == 0) continue;
    distance = std::max(distance, bucket.min - below / n);
    below += bucket.count;
    distance = std::max(distance, below / n - bucket.max);
  }
  return distance;
}

double tuple_chi_square(Uniforms u, std::size_t dimensions, std::size_t side) {
  std::vector<double> counts(cell_count(dimensions, side));
  const std::size_t tuples = u.size / dimensions;
  for (std::size_t i = 0; i < tuples; ++i) {
    ++counts[cell_of(u.values + i * dimensions, dimensions, side)];
  }
  const double expected = static_cast<double>(tuples) / static_cast<double>(counts.size());
  double sum = 0;
  for (const double count : counts) sum += (count - expected) * (count - expected);
  return sum / expected;
}

double missing_words(Uniforms u, std::size_t letters) {
  std::vector<bool> seen(cell_count(2, letters));
  for (std::size_t i = 0; i + 1 < u.size; ++i) seen[cell_of(u.values + i, 2, letters)] = true;
  return static_cast<double>(std::count(seen.begin(), seen.end(), false));
}

double runs_up_and_down(Uniforms u) {
  double runs = 1;
  for (std::size_t i = 2; i < u.size; ++i) {
    runs += (u.values[i] > u.values[i - 1]) != (u.values[i - 1] > u.values[i - 2]) ? 1 : 0;
  }
  return runs;
}

std::vector<double> gap_counts(Uniforms u, double limit, std::size_t longest) {
  std::vector<double> counts(longest + 1);
  std::size_t gap = 0;
  for (std::size_t i = 0; i < u.size; ++i) {
    if (u.values[i] < limit) ++counts[std::min(gap, longest)];
    gap = u.values[i] < limit ? 0 : gap + 1;
  }
  if (gap >= longest) ++counts[longest];
  return counts;
}

double repeated_spacings(Uniforms u, std::size_t side) {
  std::vector<std::uint64_t> days(u.size / 3);
  for (std::size_t i = 0; i < days.size(); ++i) days[i] = cell_of(u.values + 3 * i, 3, side);
  std::sort(days.begin(), days.end());
  const std::uint64_t over_new_year = cell_count(3, side) - days.back() + days.front();
  std::adjacent_difference(days.begin(), days.end(), days.begin());
  days.front() = over_new_year;
  std::sort(days.begin(), days.end());
  return static_cast<double>(days.end() - std::unique(days.begin(), days.end()));
}

}  // namespace buffon::rng
