#include "draw/distribution.h"

#include "draw/compound.h"
#include "draw/custom.h"
#include "draw/family.h"
#include "draw/inverse-table.h"
#include "draw/multivariate.h"
#include "draw/table.h"
#include "draw/truncated.h"
#include "parallel/blocks.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kBatchesInBlock = 16;

}  // namespace

std::unique_ptr<Univariate> build_univariate(const Spec& spec, Worker& worker) {
  if (spec.kind == "table") return make_table(spec, worker);
  if (spec.kind == "truncated") return make_truncated(spec, worker);
  if (spec.kind == "univariate mixture") return make_univariate_mixture(spec, worker);
  if (spec.kind == "univariate custom") return make_univariate_custom(spec, worker);
  if (spec.kind == "inverse table") return make_interpolated(spec, worker);
  return make_family(spec, worker);
}

std::unique_ptr<Distribution> build_distribution(const Spec& spec, Worker& worker) {
  if (spec.kind == "by covariance" || spec.kind == "by precision") {
    return make_elliptical(spec, worker);
  }
  if (spec.kind == "dirichlet") return make_dirichlet(spec, worker);
  if (spec.kind == "product") return make_product(spec, worker);
  if (spec.kind == "mixture") return make_mixture(spec, worker);
  if (spec.kind == "custom") return make_custom(spec, worker);
  return build_univariate(spec, worker);
}

void draw_sample(const Spec& spec, const Key& key, Runner& runner, std::size_t n, double* out) {
  const std::size_t d = spec.dimension();
  const std::size_t batch = batch_size(d);
  const auto build = [&](Worker& worker) { return build_distribution(spec, worker); };
  const auto fill = [&](Distribution& law, const Block& block, Worker& worker) {
    Source source(key, block.index);
    Numbers points(d > 1 ? std::min(batch, block.size) * d : 0);
    for_each_batch(block, batch, worker, [&](std::size_t start, std::size_t count) {
      law.draw(source, count, d > 1 ? points.data() : out + start);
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
  const auto fill = [&](Distribution& law, const Block& block, Worker& worker) {
    Numbers rows(std::min(batch, block.size) * d);
    for_each_batch(block, batch, worker, [&](std::size_t start, std::size_t count) {
      for (std::size_t j = 0; j < d; ++j)
        std::copy_n(points + j * n + start, count, &rows[j * count]);
      law.log_density(rows.data(), count, out + start);
    });
  };
  for_each_block(runner, n, batch * kBatchesInBlock, build, fill);
}

}  // namespace buffon::draw
