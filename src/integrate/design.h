// Ways to spread points over the unit cube.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "draw/source.h"

namespace buffon::integrate {

enum class Method { kPlain, kAntithetic, kMidpoint, kStratified, kLatin, kHalton, kSobol };

// Coordinates are capped at this, so that rounding cannot put a point on the face of the cube.
constexpr double kBelowOne = 1 - 0x1p-53;

// A unit is a set of points that is independent of all others: a point, a pair or a replicate.
struct Layout {
  Method method = Method::kPlain;
  std::uint64_t unit_size = 1;
  std::vector<std::uint64_t> cells;  // for a grid, the number of cells along each axis

  bool has_replicates() const { return method > Method::kMidpoint; }
};

class Design {
 public:
  virtual ~Design() = default;

  // Begins a replicate.
  virtual void restart(Stream& /*stream*/) {}

  // Writes the points from the one numbered `first` on, with coordinate j of point i at
  // u[j * count + i]. Antithetic partners are count / 2 apart.
  virtual void fill(draw::Source& source, std::uint64_t first, std::size_t count, double* u) = 0;

  // The weights of the points last written, or null if all are one. A replicate's mean weight is 1.
  virtual const double* weights() const { return nullptr; }
};

std::unique_ptr<Design> make_design(const Layout& layout, std::size_t dimension);

// Cuts the unit interval into `cells` equal cells, and moves u[i] into cell `cell_of(i)`.
template <typename CellOf>
void place_in_cells(double* u, std::size_t count, std::uint64_t cells, CellOf cell_of) {
  const double width = 1 / static_cast<double>(cells);
  for (std::size_t i = 0; i < count; ++i) {
    const double x = (static_cast<double>(static_cast<std::int64_t>(cell_of(i))) + u[i]) * width;
    u[i] = x < kBelowOne ? x : kBelowOne;
  }
}

// Fisher and Yates's shuffle of 0, 1, ..., count - 1.
inline void random_order(Stream& stream, std::uint16_t* order, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t j = (stream.bits() >> 17) * (i + 1) >> 47;
    order[i] = order[j];
    order[j] = static_cast<std::uint16_t>(i);
  }
}

}  // namespace buffon::integrate
