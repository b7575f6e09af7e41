#include "models/sde.h"

#include "draw/arrays.h"
#include "draw/source.h"
#include "parallel/blocks.h"
#include "parallel/failure.h"
#include "simd/buffer.h"

namespace buffon::models {
namespace {

constexpr std::size_t kPathsInBlock = 256;
constexpr std::size_t kRowsInTile = 256;

// Every array has a row for each coordinate, and a lane for each path of the block.
class Solver {
 public:
  Solver(const Sde& sde, Worker& worker, double* ends, double* values)
      : sde_(sde),
        worker_(worker),
        ends_(ends),
        values_(values),
        size_(sde.init.size()),
        noises_(sde.is_diagonal ? size_ : sde.diffusion.outputs() / size_),
        steps_in_tile_(std::min(block_count(kRowsInTile, size_), sde.times.size())),
        drift_target_(sde.drift.target(worker)),
        diffusion_target_(sde.diffusion.target(worker)),
        multiply_(*kernels().find("multiply")),
        state_(new_rows(size_)),
        point_(new_rows(size_ + 1)),
        drift_(new_rows(size_)),
        diffusion_(new_rows(sde.diffusion.outputs())),
        diffusion_change_(new_rows(sde.is_milstein ? sde.diffusion.outputs() : 0)),
        noise_(new_rows(noises_)),
        next_noise_(new_rows(sde.is_coarse ? noises_ : 0)),
        weight_(new_rows(1)),
        product_(new_rows(1)),
        shifted_(new_rows(sde.is_milstein ? size_ + 1 : 0)),
        tile_(values != nullptr ? steps_in_tile_ * (size_ * kPathsInBlock + kWidestVector) : 0) {}

  void run(const Block& block, const Key& key, std::vector<double>* visited) {
    draw::Source source(key, block.index);
    count_ = block.size;
    first_ = block.start;
    for (std::size_t i = 0; i < size_; ++i) std::fill_n(row(state_, i), count_, sde_.init[i]);
    const std::size_t steps = sde_.times.size() - 1;
    for (std::size_t step = 0, next = 0; step < steps; step = next) {
      worker_.check();
      record(step);
      next = step + (sde_.is_coarse && (steps - step) % 2 == 0 ? 2 : 1);
      draw_noise(source, step, noise_);
      if (next > step + 1) add_next_noise(source, step);
      advance(sde_.times[step], sde_.times[next] - sde_.times[step]);
      if (visited != nullptr && (step == steps / 2 || step + 1 == steps)) note_visits(*visited);
    }
    record(steps);
    for (std::size_t i = 0; i < size_; ++i) {
      std::copy_n(row(state_, i), count_, ends_ + i * sde_.paths + first_);
    }
  }

 private:
  // The spare elements let a SIMD loop run past the end of the last row.
  Buffer new_rows(std::size_t rows) const {
    return Buffer(rows * std::min(kPathsInBlock, sde_.paths) + kWidestVector);
  }
  double* row(const Buffer& rows, std::size_t i) const { return rows.data() + i * count_; }

  // The Brownian increments are divided by the square root of the time step.
  void draw_noise(draw::Source& source, std::size_t step, const Buffer& noise) {
    if (sde_.brownian == nullptr) return source.normals(noise.data(), noises_ * count_);
    const double unit = std::sqrt(sde_.times[step + 1] - sde_.times[step]);
    for (std::size_t k = 0; k < noises_; ++k) {
      for (std::size_t lane = 0; lane < count_; ++lane) {
        const double* path = sde_.brownian + (k * sde_.paths + first_ + lane) * sde_.times.size();
        row(noise, k)[lane] = (path[step + 1] - path[step]) / unit;
      }
    }
  }

  // Makes the noise of one step that of the step and the next together.
  void add_next_noise(draw::Source& source, std::size_t step) {
    const double* times = &sde_.times[step];
    const double share = (times[1] - times[0]) / (times[2] - times[0]);
    draw_noise(source, step + 1, next_noise_);
    kernels().shift_and_scale(0, std::sqrt(share), noise_.data(), noises_ * count_);
    kernels().add_multiple(std::sqrt(1 - share), next_noise_.data(), noise_.data(),
                           noises_ * count_);
  }

  void advance(double time, double dt) {
    std::copy_n(state_.data(), size_ * count_, point_.data());
    time_ = time;
    if (sde_.drift.inputs() > size_) std::fill_n(row(point_, size_), count_, time);
    clamp_to_bounds(point_);
    evaluate(*drift_target_, point_, drift_);
    evaluate(*diffusion_target_, point_, diffusion_);
    kernels().add_multiple(dt, drift_.data(), state_.data(), size_ * count_);
    for (std::size_t k = 0; k < noises_; ++k)
      add_column(std::sqrt(dt), diffusion_, k, row(noise_, k));
    if (sde_.is_milstein) {
      for (std::size_t j = 0; j < noises_; ++j) add_milstein_terms(j, dt);
    }
    if (!std::isfinite(kernels().sum(state_.data(), size_ * count_))) check_finite();
  }

  void clamp_to_bounds(const Buffer& point) const {
    for (std::size_t i = 0; i < size_; ++i) {
      double* x = row(point, i);
      if (std::isfinite(sde_.lower[i])) draw::map_kernel("larger", x, count_, x, {sde_.lower[i]});
      if (std::isfinite(sde_.upper[i])) draw::map_kernel("smaller", x, count_, x, {sde_.upper[i]});
    }
  }

  void evaluate(Target& target, const Buffer& point, const Buffer& results) const {
    if (count_ == 1) return target.evaluate(point.data(), results.data());
    target.batch(point.data(), count_, results.data());
  }

  // Calls `use(i, entry)` for the entries in column k of a diffusion matrix that can be nonzero.
  template <typename Use>
  void for_each_entry(const Buffer& matrix, std::size_t k, Use use) const {
    if (sde_.is_diagonal) return use(k, row(matrix, k));
    for (std::size_t i = 0; i < size_; ++i) use(i, row(matrix, k * size_ + i));
  }

  // state += factor * matrix[, k] * weight
  void add_column(double factor, const Buffer& matrix, std::size_t k, double* weight) {
    for_each_entry(matrix, k, [&](std::size_t i, double* entry) {
      constexpr auto kRow = Span::Kind::kTile;
      const Span spans[] = {{product_.data(), kRow}, {entry, kRow}, {weight, kRow}};
      multiply_.value(spans, 0, count_);
      kernels().add_multiple(factor, product_.data(), row(state_, i), count_);
    });
  }

  // Adds the terms in the derivative of the diffusion along its own column j. A finite difference,
  // over a millionth of a typical step, gives it for all lanes at once and works for callbacks too.
  void add_milstein_terms(std::size_t j, double dt) {
    const double delta = 1e-6 * std::sqrt(dt);
    std::copy_n(point_.data(), (size_ + 1) * count_, shifted_.data());
    for_each_entry(diffusion_, j, [&](std::size_t i, const double* entry) {
      kernels().add_multiple(delta, entry, row(shifted_, i), count_);
    });
    clamp_to_bounds(shifted_);
    evaluate(*diffusion_target_, shifted_, diffusion_change_);
    kernels().add_multiple(-1, diffusion_.data(), diffusion_change_.data(),
                           sde_.diffusion.outputs() * count_);
    for (std::size_t k = 0; k < noises_; ++k) {
      const double mean = j == k ? 1 : 0;
      std::transform(row(noise_, j), row(noise_, j) + count_, row(noise_, k), weight_.data(),
                     [=](double a, double b) { return a * b - mean; });
      add_column(dt / (2 * delta), diffusion_change_, k, weight_.data());
    }
  }

  std::vector<double> point_in(std::size_t lane) const {
    std::vector<double> point = draw::point_at(point_.data(), count_, size_, lane);
    point.push_back(time_);
    return point;
  }

  void check_finite() const {
    for (std::size_t cell = 0; cell < size_ * count_; ++cell) {
      if (std::isfinite(state_.data()[cell])) continue;
      throw Failure("not_finite", "A path is not finite.", point_in(cell % count_));
    }
  }

  // Keeps the extreme states for the check against R, as the likeliest to take a rare branch.
  void note_visits(std::vector<double>& visited) const {
    const auto [min, max] = std::minmax_element(point_.data(), point_.data() + count_);
    for (const double* x : {min, max}) {
      const std::vector<double> point = point_in(x - point_.data());
      visited.insert(visited.end(), point.begin(), point.end());
    }
  }

  // A path's values are contiguous in the result, so steps collect in a tile before being written.
  void record(std::size_t step) {
    if (values_ == nullptr) return;
    const std::size_t filled = step % steps_in_tile_ + 1;
    // A stride that was a power of two would map every step to the same cache lines.
    const std::size_t stride = size_ * count_ + kWidestVector;
    std::copy_n(state_.data(), size_ * count_, tile_.data() + (filled - 1) * stride);
    if (filled < steps_in_tile_ && step + 1 < sde_.times.size()) return;
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t lane = 0; lane < count_; ++lane) {
        const double* from = row(tile_, i) + lane;
        double* to =
            values_ + (i * sde_.paths + first_ + lane) * sde_.times.size() + step + 1 - filled;
        for (std::size_t k = 0; k < filled; ++k) to[k] = from[k * stride];
      }
    }
  }

  const Sde& sde_;
  Worker& worker_;
  double* ends_;
  double* values_;
  std::size_t size_;
  std::size_t noises_;
  std::size_t steps_in_tile_;
  std::size_t first_ = 0;
  std::size_t count_ = 0;
  double time_ = 0;
  std::unique_ptr<Target> drift_target_;
  std::unique_ptr<Target> diffusion_target_;
  const ElementwiseKernels& multiply_;
  Buffer state_, point_, drift_, diffusion_, diffusion_change_, noise_, next_noise_, weight_,
      product_, shifted_, tile_;
};

}  // namespace

std::vector<double> solve(const Sde& sde, const Key& key, Runner& runner, double* ends,
                          double* values) {
  std::vector<double> visited;
  for_each_block(
      runner, sde.paths, kPathsInBlock,
      [&](Worker& worker) { return std::make_unique<Solver>(sde, worker, ends, values); },
      [&](Solver& solver, const Block& block, Worker&) {
        solver.run(block, key, block.index == 0 ? &visited : nullptr);
      });
  return visited;
}

}  // namespace buffon::models
