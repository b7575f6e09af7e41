#include "models/paths.h"

#include "parallel/blocks.h"

namespace buffon::models {
namespace {

// The stream of one path. A path may be very long, so it checks now and then for an interrupt.
class PathStream {
 public:
  PathStream(const Key& key, std::size_t path, Worker& worker)
      : stream_(key, path), worker_(worker) {}

  double normal() { return checked().normal(); }
  double uniform() { return checked().uniform(); }

 private:
  Stream& checked() {
    if (++draws_ % 65536 == 0) worker_.check();
    return stream_;
  }

  Stream stream_;
  Worker& worker_;
  std::size_t draws_ = 0;
};

// Calls `fill(path, column, stream)` for each column.
template <typename Fill>
void for_each_path(const Paths& paths, const Key& key, Runner& runner, Fill fill) {
  const std::size_t block_size = block_count(65536, paths.rows);
  for_each_block(runner, paths.columns, block_size, [&](const Block& block, Worker& worker) {
    for (std::size_t column = block.start; column < block.start + block.size; ++column) {
      PathStream stream(key, column, worker);
      fill(paths.values + column * paths.rows, column, stream);
    }
  });
}

struct Bridge {
  const double* times;
  double sd;
  double* path;
  PathStream& stream;

  // Draws the path at `middle`, given its values at `left` and `right`.
  void draw(std::size_t left, std::size_t middle, std::size_t right) const {
    const double fraction = (times[middle] - times[left]) / (times[right] - times[left]);
    const double bridge_sd = sd * std::sqrt(fraction * (times[right] - times[middle]));
    path[middle] = path[left] + fraction * (path[right] - path[left]) + bridge_sd * stream.normal();
  }

  void bisect(std::size_t left, std::size_t right) const {
    if (right - left < 2) return;
    const std::size_t middle = left + (right - left) / 2;
    draw(left, middle, right);
    bisect(left, middle);
    bisect(middle, right);
  }
};

}  // namespace

void simulate(const Autoregression& process, const Paths& paths, const Key& key, Runner& runner) {
  for_each_path(paths, key, runner, [&](double* path, std::size_t, PathStream& stream) {
    const auto [rho, sd, mean, init] = process;
    path[0] = init ? *init : mean + sd / std::sqrt((1 - rho) * (1 + rho)) * stream.normal();
    double deviation = path[0] - mean;
    for (std::size_t i = 1; i < paths.rows; ++i) {
      deviation = rho * deviation + sd * stream.normal();
      path[i] = mean + deviation;
    }
  });
}

void simulate(const LazyWalk& process, const Paths& paths, const Key& key, Runner& runner) {
  for_each_path(paths, key, runner, [&](double* path, std::size_t, PathStream& stream) {
    const auto [up, down, init] = process;
    double position = path[0] = init;
    for (std::size_t i = 1; i < paths.rows; ++i) {
      const double u = stream.uniform();
      path[i] = position += static_cast<int>(u < up) - static_cast<int>(1 - u < down);
    }
  });
}

void simulate(const Brownian& process, const Paths& paths, const Key& key, Runner& runner) {
  const std::size_t last = paths.rows - 1;
  const std::size_t per_coordinate = paths.columns / process.init.size();
  for_each_path(paths, key, runner, [&](double* path, std::size_t column, PathStream& stream) {
    const auto draw_increment = [&](std::size_t from, std::size_t to) {
      const double span = process.times[to] - process.times[from];
      path[to] = path[from] + process.drift * span + process.sd * std::sqrt(span) * stream.normal();
    };
    const Bridge bridge{process.times.data(), process.sd, path, stream};
    path[0] = process.init[column / per_coordinate];
    if (!process.end.empty()) {
      path[last] = process.end[column / per_coordinate];
    } else if (process.by_midpoints) {
      draw_increment(0, last);
    }
    if (process.by_midpoints) {
      bridge.bisect(0, last);
    } else if (process.end.empty()) {
      for (std::size_t i = 0; i < last; ++i) draw_increment(i, i + 1);
    } else {
      for (std::size_t i = 1; i < last; ++i) bridge.draw(i - 1, i, last);
    }
  });
}

void refine(const double* coarse, std::size_t stride, const std::vector<double>& times, double sd,
            const Paths& paths, const Key& key, Runner& runner) {
  for_each_path(paths, key, runner, [&](double* path, std::size_t column, PathStream& stream) {
    const double* next = coarse + column * block_count(paths.rows, stride);
    for (std::size_t i = 0; i < paths.rows; i += stride) path[i] = *next++;
    const Bridge bridge{times.data(), sd, path, stream};
    for (std::size_t i = stride; i < paths.rows; i += stride) bridge.bisect(i - stride, i);
  });
}

}  // namespace buffon::models
