#include "integrate/vegas.h"

#include <algorithm>
#include <limits>

namespace buffon::integrate {
namespace {

constexpr std::size_t kBins = 64;
constexpr std::uint64_t kMinInBlock = 4096;
constexpr std::uint64_t kMaxBlocks = 64;
// This share of each axis's points stays uniform, so that no place is starved by a chance miss.
constexpr double kUniformShare = 0.02;

std::size_t bin_of(double u) { return static_cast<int>(u * kBins); }

// Sums of squared values by axis and bin, in units of the largest so far.
struct Squares {
  Numbers sums;
  Numbers counts;
  double unit = 0;
  double total = 0;
  double total_of_squares = 0;

  void widen_unit(double size) {
    if (size <= unit) return;
    const double factor = (unit / size) * (unit / size);
    for (double& sum : sums) sum *= factor;
    total *= factor;
    total_of_squares *= factor * factor;
    unit = size;
  }

  void add(const Integrand& integrand, std::size_t outputs, std::size_t count) {
    const double* values = integrand.values();
    double largest = 0;
    for (std::size_t i = 0; i < outputs * count; ++i) {
      if (!std::isfinite(values[i])) integrand.blame_point(Failure("overflow", "Too large."));
      largest = std::max(largest, std::fabs(values[i]));
    }
    widen_unit(std::max(largest, std::numeric_limits<double>::min()));
    for (std::size_t i = 0; i < count; ++i) {
      double square = 0;
      for (std::size_t k = 0; k < outputs; ++k) square += std::pow(values[k * count + i] / unit, 2);
      total += square;
      total_of_squares += square * square;
      for (std::size_t j = 0; j < sums.size() / kBins; ++j) {
        const std::size_t at = j * kBins + bin_of(integrand.uniforms()[j * count + i]);
        sums[at] += square;
        ++counts[at];
      }
    }
  }

  void merge(Squares& other) {
    widen_unit(other.unit);
    other.widen_unit(unit);
    kernels().add_multiple(1, other.sums.data(), sums.data(), sums.size());
    kernels().add_multiple(1, other.counts.data(), counts.data(), counts.size());
    total += other.total;
    total_of_squares += other.total_of_squares;
  }
};

// The best chance for a bin is the root of its mean square. Noise in that multiplies over the axes,
// so the means are taken over `reach` bins either way, and mixed with `doubt` of no change.
Numbers bin_chances(const Squares& squares, std::size_t axis, const double* edges,
                    std::size_t reach, double doubt) {
  const auto mean_square = [&](std::size_t from, std::size_t to, double if_empty) {
    const double count = kernels().sum(&squares.counts[axis * kBins + from], to - from);
    const double sum = kernels().sum(&squares.sums[axis * kBins + from], to - from);
    return count > 0 ? sum / count : if_empty;
  };
  const double overall = mean_square(0, kBins, 1);
  Numbers chances(kBins);
  for (std::size_t b = 0; b < kBins; ++b) {
    const double near =
        mean_square(b - std::min(b, reach), std::min(kBins, b + reach + 1), overall);
    chances[b] = std::sqrt((1 - doubt) * near / overall + doubt);
  }
  const double total = kernels().sum(chances.data(), kBins);
  for (std::size_t b = 0; b < kBins; ++b) {
    chances[b] += total * kUniformShare * (edges[b + 1] - edges[b]);
  }
  return chances;
}

// Moves the edges so that each bin gets an equal share of the chances.
void equalise(const Numbers& chances, double* edges) {
  const Numbers old(edges, edges + kBins + 1);
  const double share = kernels().sum(chances.data(), kBins) / kBins;
  double below = 0;
  for (std::size_t edge = 1, b = 0; edge < kBins; ++edge) {
    const double wanted = static_cast<double>(edge) * share;
    while (b + 1 < kBins && below + chances[b] < wanted) below += chances[b++];
    edges[edge] = old[b] + (old[b + 1] - old[b]) * (wanted - below) / chances[b];
  }
}

// A wide bin beside narrow ones may hold the edge of a peak or a jump, and so give rare, huge
// values. Such bins are split until the widths change gradually.
void grade(double* edges) {
  constexpr int kMaxPasses = 30;
  constexpr double kMaxRatio = 2;
  const auto width = [&](std::size_t b) { return edges[b + 1] - edges[b]; };
  for (int pass = 0; pass < kMaxPasses; ++pass) {
    Numbers chances(kBins);
    for (std::size_t b = 0; b < kBins; ++b) {
      const double beside = std::min(width(b - (b > 0 ? 1 : 0)), width(std::min(b + 1, kBins - 1)));
      chances[b] = std::clamp(width(b) / (kMaxRatio * beside + 1e-300), 1.0, 3.0);
    }
    if (*std::max_element(chances.begin(), chances.end()) < 1.1) return;
    equalise(chances, edges);
  }
}

void refine(const Squares& squares, Numbers& grid) {
  if (squares.total == 0) return;
  const std::size_t dimension = squares.sums.size() / kBins;
  const double effective = squares.total * squares.total / squares.total_of_squares;
  const double noise = static_cast<double>(dimension * kBins) / effective;
  const auto reach = static_cast<std::size_t>(std::clamp(noise, 1.0, 6.0));
  const double doubt = std::min(0.3, noise / kBins);
  for (std::size_t j = 0; j < dimension; ++j) {
    double* edges = &grid[j * (kBins + 1)];
    equalise(bin_chances(squares, j, edges, reach, doubt), edges);
    grade(edges);
  }
}

}  // namespace

void follow_grid(const Numbers& grid, const double* u, std::size_t count, double* points,
                 double* jacobian) {
  for (std::size_t at = 0; at < grid.size(); at += kBins + 1, u += count, points += count) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t bin = bin_of(u[i]);
      const double width = grid[at + bin + 1] - grid[at + bin];
      const double x = grid[at + bin] + width * (u[i] * kBins - static_cast<int>(bin));
      points[i] = std::min(x, kBelowOne);
      jacobian[i] *= width * kBins;
    }
  }
}

void adapt_grid(Problem& problem, std::size_t outputs, std::size_t steps, std::uint64_t n,
                const Key& key, std::uint64_t first_stream, Runner& runner) {
  const std::size_t dimension = problem.dimension();
  for (std::size_t at = problem.grid.size(); at < dimension * (kBins + 1); ++at) {
    problem.grid.push_back(static_cast<double>(at % (kBins + 1)) / kBins);
  }
  const std::size_t blocks = std::clamp<std::uint64_t>(n / kMinInBlock, 1, kMaxBlocks);
  const Layout layout;
  for (std::size_t step = 0; step < steps; ++step) {
    std::vector<Squares> parts(blocks, {Numbers(dimension * kBins), Numbers(dimension * kBins)});
    runner.run(blocks, 1, [&](std::size_t block, Worker& worker) {
      Integrand integrand(problem, layout, worker);
      draw::Source source(key, first_stream + step * kMaxBlocks + block);
      for (std::uint64_t left = (n + block) / blocks, count = 0; left > 0; left -= count) {
        worker.check();
        count = std::min<std::uint64_t>(left, integrand.capacity());
        integrand.evaluate(source, 0, count);
        parts[block].add(integrand, outputs, count);
      }
    });
    for (std::size_t block = 1; block < blocks; ++block) parts[0].merge(parts[block]);
    refine(parts[0], problem.grid);
  }
}

}  // namespace buffon::integrate
