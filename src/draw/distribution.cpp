#include "draw/distribution.h"

#include "draw/blocks.h"
#include "draw/compound.h"
#include "draw/custom.h"
#include "draw/family.h"
#include "draw/inverse-table.h"
#include "draw/multivariate.h"
#include "draw/table.h"
#include "draw/truncated.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kBatchesInBlock = 16;

}  // namespace

std::unique_ptr<Univariate> build_univariate(const Recipe& recipe, Worker& worker) {
  if (recipe.kind == "table") return make_table(recipe, worker);
  if (recipe.kind == "truncated") return make_truncated(recipe, worker);
  if (recipe.kind == "univariate mixture") return make_univariate_mixture(recipe, worker);
  if (recipe.kind == "univariate custom") return make_univariate_custom(recipe, worker);
  if (recipe.kind == "inverse table") return make_interpolated(recipe, worker);
  return make_family(recipe, worker);
}

std::unique_ptr<Distribution> build_distribution(const Recipe& recipe, Worker& worker) {
  if (recipe.kind == "by covariance" || recipe.kind == "by precision") {
    return make_elliptical(recipe, worker);
  }
  if (recipe.kind == "dirichlet") return make_dirichlet(recipe, worker);
  if (recipe.kind == "product") return make_product(recipe, worker);
  if (recipe.kind == "mixture") return make_mixture(recipe, worker);
  if (recipe.kind == "custom") return make_custom(recipe, worker);
  return build_univariate(recipe, worker);
}

void draw_sample(const Recipe& recipe, const Key& key, Runner& runner, std::size_t n, double* out) {
  const std::size_t d = recipe.dimension();
  const std::size_t batch = batch_size(d);
  const auto build = [&](Worker& worker) { return build_distribution(recipe, worker); };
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

void log_densities(const Recipe& recipe, Runner& runner, const double* points, std::size_t n,
                   double* out) {
  const std::size_t d = recipe.dimension();
  const std::size_t batch = batch_size(d);
  const auto build = [&](Worker& worker) { return build_distribution(recipe, worker); };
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
