#include "integrate/design.h"

#include <algorithm>

#include "integrate/sequence.h"

namespace buffon::integrate {
namespace {

class Independent : public Design {
 public:
  explicit Independent(std::size_t dimension) : dimension_(dimension) {}

  void fill(draw::Source& source, std::uint64_t /*first*/, std::size_t count, double* u) override {
    source.uniforms(u, count * dimension_);
  }

 private:
  std::size_t dimension_;
};

class Antithetic : public Design {
 public:
  explicit Antithetic(std::size_t dimension) : dimension_(dimension) {}

  void fill(draw::Source& source, std::uint64_t /*first*/, std::size_t count, double* u) override {
    const std::size_t pairs = count / 2;
    for (std::size_t j = 0; j < dimension_; ++j, u += count) {
      source.uniforms(u, pairs);
      std::copy_n(u, pairs, u + pairs);
      kernels().shift_and_scale(1, -1, u + pairs, pairs);
    }
  }

 private:
  std::size_t dimension_;
};

// A point in each cell of a grid: at random, or in the middle.
class Grid : public Design {
 public:
  explicit Grid(const Layout& layout) : layout_(layout) {}

  void fill(draw::Source& source, std::uint64_t first, std::size_t count, double* u) override {
    std::uint64_t run = 1;  // how many points in a row share a cell of this axis
    for (const std::uint64_t cells : layout_.cells) {
      if (layout_.method == Method::kMidpoint) {
        std::fill_n(u, count, 0.5);
      } else {
        source.uniforms(u, count);
      }
      std::uint64_t cell = first / run % cells;
      std::uint64_t left = run - first % run;
      place_in_cells(u, count, cells, [&](std::size_t) {
        if (left == 0) {
          left = run;
          cell = cell + 1 == cells ? 0 : cell + 1;
        }
        --left;
        return cell;
      });
      run *= cells;
      u += count;
    }
  }

 private:
  const Layout& layout_;
};

// A Latin hypercube of at most 65,536 points.
class Latin : public Design {
 public:
  Latin(std::size_t size, std::size_t dimension) : size_(size), orders_(size * dimension) {}

  void restart(Stream& stream) override {
    for (std::size_t at = 0; at < orders_.size(); at += size_) {
      random_order(stream, &orders_[at], size_);
    }
  }

  void fill(draw::Source& source, std::uint64_t first, std::size_t count, double* u) override {
    for (std::size_t at = first; at < orders_.size(); at += size_, u += count) {
      source.uniforms(u, count);
      place_in_cells(u, count, size_, [&](std::size_t i) { return orders_[at + i]; });
    }
  }

 private:
  std::size_t size_;
  std::vector<std::uint16_t> orders_;
};

// On the line, every design with replicates puts one point in each of its cells. With fixed cells,
// a jump near a cell's edge would look the same to all replicates, and be missing from their error.
// So each replicate moves each edge t to t + warp t (1 - t), and weights the cells by their widths.
class UnevenStrata : public Design {
 public:
  explicit UnevenStrata(std::uint64_t cells) : width_(1 / static_cast<double>(cells)) {}

  void restart(Stream& stream) override {
    warp_ = (2 * stream.uniform() - 1) * std::min(0.125, 32 * width_);
  }

  void fill(draw::Source& source, std::uint64_t first, std::size_t count, double* u) override {
    source.uniforms(u, count);
    weights_.resize(count);
    auto cell = static_cast<double>(first);
    for (std::size_t i = 0; i < count; ++i, ++cell) {
      const double t = cell * width_;
      weights_[i] = 1 + warp_ * (1 - 2 * t - width_);
      u[i] = std::min(t + warp_ * t * (1 - t) + u[i] * weights_[i] * width_, kBelowOne);
    }
  }

  const double* weights() const override { return weights_.data(); }

 private:
  double width_;
  double warp_ = 0;
  std::vector<double> weights_;
};

}  // namespace

std::unique_ptr<Design> make_design(const Layout& layout, std::size_t dimension) {
  if (layout.has_replicates() && dimension == 1) {
    return std::make_unique<UnevenStrata>(layout.unit_size);
  }
  switch (layout.method) {
    case Method::kPlain:
      return std::make_unique<Independent>(dimension);
    case Method::kAntithetic:
      return std::make_unique<Antithetic>(dimension);
    case Method::kMidpoint:
    case Method::kStratified:
      return std::make_unique<Grid>(layout);
    case Method::kLatin:
      return std::make_unique<Latin>(layout.unit_size, dimension);
    default:
      return make_sequence(layout.method, dimension, layout.unit_size);
  }
}

}  // namespace buffon::integrate
