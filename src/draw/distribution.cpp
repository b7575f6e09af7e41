#include "draw/distribution.h"

#include <map>

#include "parallel/blocks.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kBatchesInBlock = 16;

// The registry is filled while the library loads, and only read after that.
std::map<std::string, Maker>& kind_registry() {
  static std::map<std::string, Maker> registry;
  return registry;
}

}  // namespace

void register_kind(const char* kind, Maker make) noexcept { kind_registry()[kind] = make; }

std::unique_ptr<Distribution> build_distribution(const Spec& spec, Worker& worker) {
  const auto found = kind_registry().find(spec.kind);
  if (found == kind_registry().end()) throw Failure("bad_argument", "The distribution is damaged.");
  std::unique_ptr<Distribution> dist = found->second(spec, worker);
  dist->choose_method(spec.method);
  return dist;
}

void draw_sample(const Spec& spec, const Key& key, Runner& runner, std::size_t n, double* out) {
  const std::size_t d = spec.dimension();
  const std::size_t batch = batch_size(d);
  const auto build = [&](Worker& worker) { return build_distribution(spec, worker); };
  const auto fill = [&](Distribution& dist, const Block& block, Worker& worker) {
    Source source(key, block.index);
    Numbers points(d > 1 ? std::min(batch, block.size) * d : 0);
    for_each_batch(block, batch, worker, [&](std::size_t start, std::size_t count) {
      dist.draw(source, count, d > 1 ? points.data() : out + start);
      if (d > 1) copy_points(points.data(), count, d, out + start, n);
    });
  };
  for_each_block(runner, n, batch * kBatchesInBlock, build, fill);
}

void log_densities(const Spec& spec, Runner& runner, const double* points, std::size_t n,
                   double* out) {
  const std::size_t d = spec.dimension();
  const std::size_t batch = batch_size(d);
  const auto build = [&](Worker& worker) { return build_distribution(spec, worker); };
  const auto fill = [&](Distribution& dist, const Block& block, Worker& worker) {
    Numbers rows(std::min(batch, block.size) * d);
    for_each_batch(block, batch, worker, [&](std::size_t start, std::size_t count) {
      for (std::size_t j = 0; j < d; ++j)
        std::copy_n(points + j * n + start, count, &rows[j * count]);
      dist.log_density(rows.data(), count, out + start);
    });
  };
  for_each_block(runner, n, batch * kBatchesInBlock, build, fill);
}

}  // namespace buffon::draw
