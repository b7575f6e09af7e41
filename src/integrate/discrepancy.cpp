#include "integrate/discrepancy.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "parallel/blocks.h"
#include "simd/kernels.h"

namespace buffon::integrate {
namespace {

// Each squared discrepancy is a mean over pairs of points of a product over the axes (Warnock 1972,
// Hickernell 1998). `pair(x, y)` is a factor, `single` its integral over y, `both` over x and y.
template <typename Pair, typename Single>
double product_discrepancy(Pair pair, Single single, double both, const double* points,
                           std::size_t n, std::size_t dimension, Runner& runner) {
  std::vector<double> rows(n);
  const double constant = std::pow(both, static_cast<double>(dimension));
  const auto new_buffer = [&](Worker&) { return std::make_unique<std::vector<double>>(n); };
  for_each_block(runner, n, 1, new_buffer, [&](auto& buffer, const Block& row, Worker& worker) {
    const std::size_t i = row.index;
    double* products = buffer.data();
    std::fill_n(products, i + 1, 1);
    double alone = 1;
    for (const double* x = points; x < points + n * dimension; x += n) {
      worker.check();
      alone *= single(x[i]);
      for (std::size_t k = 0; k <= i; ++k) products[k] *= pair(x[i], x[k]);
    }
    // The constant is subtracted from each term, so that the sums stay small.
    kernels().shift_and_scale(-constant, 1, products, i + 1);
    const double pairs = 2 * kernels().sum(products, i) + products[i];
    rows[i] = pairs / static_cast<double>(n) - 2 * (alone - constant);
  });
  return std::sqrt(std::max(kernels().sum(rows.data(), n) / static_cast<double>(n), 0.0));
}

}  // namespace

double discrepancy(Discrepancy type, const double* points, std::size_t n, std::size_t dimension,
                   Runner& runner) {
  const auto with = [&](auto pair, auto single, double both) {
    return product_discrepancy(pair, single, both, points, n, dimension, runner);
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
