#include "integrate/discrepancy.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "simd/kernels.h"

namespace buffon::integrate {
namespace {

// Each squared discrepancy is a mean over pairs of points of a product over the axes (Warnock 1972,
// Hickernell 1998). `pair` is one factor, `single` its integral over y, and `both` over x too.
template <typename Pair, typename Single>
double from_kernel(Pair pair, Single single, double both, const double* points, std::size_t n,
                   std::size_t dimension, Runner& runner) {
  std::vector<double> rows(n);
  std::vector<std::vector<double>> buffers(runner.workers(n), std::vector<double>(n));
  const double constant = std::pow(both, static_cast<double>(dimension));
  runner.run(n, n, [&](std::size_t i, Worker& worker) {
    double* products = buffers[worker.index()].data();
    std::fill_n(products, i + 1, 1);
    double alone = 1;
    for (const double* x = points; x < points + n * dimension; x += n) {
      worker.check();
      alone *= single(x[i]);
      for (std::size_t k = 0; k <= i; ++k) products[k] *= pair(x[i], x[k]);
    }
    // The constant comes off early, so that the sums stay small.
    kernels().shift_and_scale(-constant, 1, products, i + 1);
    const double pairs = 2 * kernels().sum(products, i) + products[i];
    rows[i] = pairs / static_cast<double>(n) - 2 * (alone - constant);
    worker.advance(1);
  });
  return std::sqrt(std::max(kernels().sum(rows.data(), n) / static_cast<double>(n), 0.0));
}

}  // namespace

double discrepancy(Discrepancy type, const double* points, std::size_t n, std::size_t dimension,
                   Runner& runner) {
  const auto with = [&](auto pair, auto single, double both) {
    return from_kernel(pair, single, both, points, n, dimension, runner);
  };
  if (type == Discrepancy::kL2Star) {
    return with([](double x, double y) { return 1 - std::max(x, y); },
                [](double x) { return (1 - x * x) / 2; }, 1.0 / 3);
  }
  if (type == Discrepancy::kCentred) {
    return with(
        [](double x, double y) {
          return 1 + (std::fabs(x - 0.5) + std::fabs(y - 0.5) - std::fabs(x - y)) / 2;
        },
        [](double x) { return 1 + std::fabs(x - 0.5) * (1 - std::fabs(x - 0.5)) / 2; }, 13.0 / 12);
  }
  return with([](double x, double y) { return 1.5 - std::fabs(x - y) * (1 - std::fabs(x - y)); },
              [](double) { return 4.0 / 3; }, 4.0 / 3);
}

}  // namespace buffon::integrate
