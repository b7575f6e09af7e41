#include "integrate/vegas.h"

#include <algorithm>
#include <limits>

#include "parallel/blocks.h"

namespace buffon::integrate {
namespace {

constexpr std::size_t kBins = 64;
constexpr std::uint64_t kMinInBlock = 4096;
constexpr std::uint64_t kMaxBlocks = 64;
// This fraction of each axis's points stays uniform, in case a step missed a region by chance.
constexpr double kUniformFraction = 0.02;

std::size_t bin_of(double u) { return static_cast<int>(u * kBins); }

// The first uniform of a point chooses its grid. What is left of it is uniform again.
struct GridChoice {
  std::size_t grid;
  double rest;

  GridChoice(double u, std::size_t grids)
      : grid(std::min<std::size_t>(static_cast<int>(u * static_cast<int>(grids)), grids - 1)),
        rest(std::min(u * static_cast<int>(grids) - static_cast<int>(grid), kBelowOne)) {}
};

// Sums of squared values by axis and bin, in units of the largest value so far.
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

  // Adds the points that were drawn from one of the grids.
  void add(const Integrand& integrand, std::size_t outputs, std::size_t count, std::size_t grid,
           std::size_t grids) {
    const double* values = integrand.values();
    double largest = 0;
    for (std::size_t i = 0; i < outputs * count; ++i) {
      if (!std::isfinite(values[i])) integrand.throw_if_not_finite();
      largest = std::max(largest, std::fabs(values[i]));
    }
    widen_unit(std::max(largest, std::numeric_limits<double>::min()));
    for (std::size_t i = 0; i < count; ++i) {
      const GridChoice choice(integrand.uniforms()[i], grids);
      if (choice.grid != grid) continue;
      double square = 0;
      for (std::size_t k = 0; k < outputs; ++k) square += std::pow(values[k * count + i] / unit, 2);
      total += square;
      total_of_squares += square * square;
      for (std::size_t j = 0; j < sums.size() / kBins; ++j) {
        const std::size_t at =
            j * kBins + bin_of(j == 0 ? choice.rest : integrand.uniforms()[j * count + i]);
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

// The best probability of a bin is proportional to its root mean square. Noise in that multiplies
// over the axes, so it is smoothed over `radius` bins on each side and shrunk towards no change.
Numbers bin_masses(const Squares& squares, std::size_t axis, const double* edges,
                   std::size_t radius, double shrinkage) {
  const auto mean_square = [&](std::size_t from, std::size_t to, double if_empty) {
    const double count = kernels().sum(&squares.counts[axis * kBins + from], to - from);
    const double sum = kernels().sum(&squares.sums[axis * kBins + from], to - from);
    return count > 0 ? sum / count : if_empty;
  };
  const double overall = mean_square(0, kBins, 1);
  Numbers masses(kBins);
  for (std::size_t b = 0; b < kBins; ++b) {
    const double near =
        mean_square(b - std::min(b, radius), std::min(kBins, b + radius + 1), overall);
    masses[b] = std::sqrt((1 - shrinkage) * near / overall + shrinkage);
  }
  const double total = kernels().sum(masses.data(), kBins);
  for (std::size_t b = 0; b < kBins; ++b) {
    masses[b] += total * kUniformFraction * (edges[b + 1] - edges[b]);
  }
  return masses;
}

// Moves the edges so that each bin gets the same probability.
void equalise(const Numbers& masses, double* edges) {
  const Numbers old(edges, edges + kBins + 1);
  const double mass_in_bin = kernels().sum(masses.data(), kBins) / kBins;
  double below = 0;
  for (std::size_t edge = 1, b = 0; edge < kBins; ++edge) {
    const double wanted = static_cast<double>(edge) * mass_in_bin;
    while (b + 1 < kBins && below + masses[b] < wanted) below += masses[b++];
    edges[edge] = old[b] + (old[b + 1] - old[b]) * (wanted - below) / masses[b];
  }
}

// A wide bin beside narrow ones may hold the edge of a peak or a jump, and so give rare, huge
// values. Such bins are split until the widths change gradually.
void smooth_widths(double* edges) {
  constexpr int kMaxPasses = 30;
  constexpr double kMaxRatio = 2;
  const auto width = [&](std::size_t b) { return edges[b + 1] - edges[b]; };
  for (int pass = 0; pass < kMaxPasses; ++pass) {
    Numbers masses(kBins);
    for (std::size_t b = 0; b < kBins; ++b) {
      const double neighbour =
          std::min(width(b - (b > 0 ? 1 : 0)), width(std::min(b + 1, kBins - 1)));
      masses[b] = std::clamp(width(b) / (kMaxRatio * neighbour + 1e-300), 1.0, 3.0);
    }
    if (*std::max_element(masses.begin(), masses.end()) < 1.1) return;
    equalise(masses, edges);
  }
}

void refine(const Squares& squares, double* grid) {
  if (squares.total == 0) return;
  const std::size_t dimension = squares.sums.size() / kBins;
  const double effective = squares.total * squares.total / squares.total_of_squares;
  const double noise = static_cast<double>(dimension * kBins) / effective;
  const auto radius = static_cast<std::size_t>(std::clamp(noise, 1.0, 6.0));
  const double shrinkage = std::min(0.3, noise / kBins);
  for (std::size_t j = 0; j < dimension; ++j) {
    double* edges = &grid[j * (kBins + 1)];
    equalise(bin_masses(squares, j, edges, radius, shrinkage), edges);
    smooth_widths(edges);
  }
}

// Multiplies each volume by the width of the bin that holds x[i], relative to a uniform grid's.
// The binary searches advance together, so that none waits for its own last step.
void multiply_by_widths(const double* edges, const double* x, Numbers& volumes) {
  std::vector<std::size_t> bins(volumes.size());
  for (std::size_t step = kBins / 2; step > 0; step /= 2) {
    for (std::size_t i = 0; i < bins.size(); ++i)
      bins[i] += edges[bins[i] + step] <= x[i] ? step : 0;
  }
  for (std::size_t i = 0; i < bins.size(); ++i) {
    volumes[i] *= (edges[bins[i] + 1] - edges[bins[i]]) * kBins;
  }
}

// A point's density is the mean of its densities under all the grids.
void follow_mixture(const Numbers& grid, std::size_t dimension, const double* u, std::size_t count,
                    double* points, double* jacobian) {
  const std::size_t grids = grid.size() / (dimension * (kBins + 1));
  const auto edges = [&](std::size_t k, std::size_t j) {
    return &grid[(k * dimension + j) * (kBins + 1)];
  };
  for (std::size_t i = 0; i < count; ++i) {
    const GridChoice choice(u[i], grids);
    for (std::size_t j = 0; j < dimension; ++j) {
      const double v = j == 0 ? choice.rest : u[j * count + i];
      const double* bin = edges(choice.grid, j) + bin_of(v);
      const double x = bin[0] + (bin[1] - bin[0]) * (v * kBins - static_cast<int>(bin_of(v)));
      points[j * count + i] = std::min(x, kBelowOne);
    }
  }
  Numbers densities(count);
  for (std::size_t k = 0; k < grids; ++k) {
    Numbers volumes(count, 1);
    for (std::size_t j = 0; j < dimension; ++j) {
      multiply_by_widths(edges(k, j), points + j * count, volumes);
    }
    for (std::size_t i = 0; i < count; ++i) densities[i] += 1 / volumes[i];
  }
  for (std::size_t i = 0; i < count; ++i) jacobian[i] *= static_cast<double>(grids) / densities[i];
}

}  // namespace

void follow_grid(const Numbers& grid, std::size_t dimension, const double* u, std::size_t count,
                 double* points, double* jacobian) {
  if (grid.size() > dimension * (kBins + 1)) {
    follow_mixture(grid, dimension, u, count, points, jacobian);
    return;
  }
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

std::uint64_t adapt_grid(Problem& problem, std::size_t steps, std::uint64_t n, const Key& key,
                         std::uint64_t first_stream, Runner& runner) {
  const std::size_t outputs = problem.functions.at(0)->outputs();
  const std::size_t dimension = problem.dimension();
  for (std::size_t at = problem.grid.size(); at < dimension * (kBins + 1); ++at) {
    problem.grid.push_back(static_cast<double>(at % (kBins + 1)) / kBins);
  }
  const std::size_t grids = problem.grid.size() / (dimension * (kBins + 1));
  const std::size_t blocks = std::clamp<std::uint64_t>(n / kMinInBlock, 1, kMaxBlocks);
  const Layout layout;
  const auto make = [&](Worker& worker) {
    return std::make_unique<Integrand>(problem, layout, worker);
  };
  for (std::size_t step = 0; step < steps; ++step) {
    std::vector<Squares> parts(blocks * grids,
                               {Numbers(dimension * kBins), Numbers(dimension * kBins)});
    for_each_block(runner, blocks, 1, make, [&](auto& integrand, Block block, Worker& worker) {
      draw::Source source(key, first_stream + step * kMaxBlocks + block.index);
      const Block points{block.index, 0, (n + block.index) / blocks};
      for_each_batch(points, integrand.capacity(), worker, [&](std::size_t, std::size_t count) {
        integrand.evaluate(source, 0, count);
        for (std::size_t k = 0; k < grids; ++k) {
          parts[block.index * grids + k].add(integrand, outputs, count, k, grids);
        }
      });
    });
    for (std::size_t at = grids; at < parts.size(); ++at) parts[at % grids].merge(parts[at]);
    for (std::size_t k = 0; k < grids; ++k)
      refine(parts[k], &problem.grid[k * dimension * (kBins + 1)]);
  }
  return first_stream + steps * kMaxBlocks;
}

}  // namespace buffon::integrate
