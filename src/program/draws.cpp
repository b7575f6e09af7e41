#include "program/draws.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "math/numbers.h"
#include "program/program.h"

namespace buffon {
namespace {

// Picks a position with probability proportional to its weight.
std::size_t pick(const double* weights, std::size_t population, double uniform) {
  const double total = std::accumulate(weights, weights + population, 0.0);
  if (!(total > 0 && total < kInfinity)) throw Trap{};
  double rest = uniform * total;
  std::size_t chosen = 0;
  for (std::size_t i = 0; i < population && rest >= 0; ++i) {
    if (weights[i] > 0) chosen = i;
    rest -= weights[i];
  }
  return chosen;
}

}  // namespace

// The trap leaves infinite parameters to R.
double StreamDraws::draw(const RandomFunction& function, double a, double b) {
  if (std::isinf(a) || std::isinf(b)) throw Trap{};
  return std::isnan(a) || std::isnan(b) ? kNaN : function.draw(*stream_, a, b);
}

void StreamDraws::sample(std::size_t population, const double* weights, bool replace, double* out,
                         std::size_t count) {
  const auto below = [&](std::size_t n) {
    return std::min(static_cast<std::size_t>(stream_->uniform() * static_cast<double>(n)), n - 1);
  };
  const bool depletes = !replace && count > 1;
  std::vector<double> left;
  if (weights != nullptr) {
    if (!std::all_of(weights, weights + population, [](double w) { return w >= 0; })) throw Trap{};
    if (depletes) left.assign(weights, weights + population);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t chosen =
          pick(depletes ? left.data() : weights, population, stream_->uniform());
      if (depletes) left[chosen] = 0;
      out[i] = static_cast<double>(chosen + 1);
    }
  } else if (depletes) {
    left.resize(population);
    std::iota(left.begin(), left.end(), 1.0);
    for (std::size_t i = 0; i < count; ++i) {
      std::swap(left[i], left[i + below(population - i)]);
      out[i] = left[i];
    }
  } else {
    std::generate_n(out, count, [&] { return static_cast<double>(below(population) + 1); });
  }
}

}  // namespace buffon
