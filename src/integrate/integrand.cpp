#include "integrate/integrand.h"

#include <limits>

#include "integrate/vegas.h"

namespace buffon::integrate {
namespace {

constexpr double kNoWeight = -std::numeric_limits<double>::infinity();
constexpr std::size_t kFirstVisits = 4;

// A batch is large enough to repay the cost of a call, and small enough to stay in the cache.
std::size_t batch_capacity(std::size_t dimension) {
  return std::clamp<std::size_t>(2048 / dimension / 256 * 256, dimension > 1024 ? 8 : 256, 1024);
}

// Zero stays zero even if its factor is infinite.
void multiply(const double* values, const double* factors, std::size_t count, double* out) {
  for (std::size_t i = 0; i < count; ++i) out[i] = values[i] == 0 ? 0 : values[i] * factors[i];
}

}  // namespace

std::size_t Problem::outputs() const {
  std::size_t total = 0;
  for (const auto& function : functions) total += function->outputs();
  return total;
}

Integrand::Integrand(const Problem& problem, const Layout& layout, Worker& worker)
    : problem_(problem),
      dist_(problem.dist ? draw::build_distribution(*problem.dist, worker) : nullptr),
      target_(problem.target ? draw::build_distribution(*problem.target, worker) : nullptr),
      dimension_(problem.dimension()),
      outputs_(problem.outputs()),
      capacity_(batch_capacity(dimension_)),
      design_(make_design(layout, dist_ ? dist_->uniforms() : dimension_)),
      draws_directly_(dist_ && layout.method == Method::kPlain),
      uniforms_(capacity_ * (dist_ ? dist_->uniforms() : dimension_)),
      points_(capacity_ * dimension_),
      jacobian_(capacity_),
      results_(capacity_ * outputs_),
      values_(capacity_ * outputs_),
      log_weights_(capacity_),
      columns_(target_ ? capacity_ * problem.columns() : 0) {
  for (const auto& function : problem.functions) functions_.push_back(function->target(worker));
}

Rows Integrand::evaluate(draw::Source& source, std::uint64_t first, std::size_t count) {
  count_ = count;
  place_points(source, first);
  if (!target_) {
    call_functions();
    return {values_.data(), count, count, 0};
  }
  const double log_scale = find_log_weights();
  if (problem_.log_bound) {
    mark_hits(source);
    return {columns_.data(), count, count, 0};
  }
  if (log_scale == kNoWeight) {
    std::fill_n(values_.data(), count * outputs_, 0);
    std::fill_n(columns_.data(), count * problem_.columns(), 0);
  } else {
    replace_weightless_points();
    call_functions();
    apply_weights(log_scale);
  }
  return {columns_.data(), count, count, log_scale};
}

void Integrand::place_points(draw::Source& source, std::uint64_t first) {
  if (draws_directly_) {
    dist_->draw(source, count_, points_.data());
    return;
  }
  const bool has_grid = !problem_.grid.empty();
  design_->fill(source, first, count_, dist_ || has_grid ? uniforms_.data() : points_.data());
  has_jacobian_ = design_->weights() != nullptr;
  if (has_jacobian_) std::copy_n(design_->weights(), count_, jacobian_.data());
  if (dist_) {
    dist_->from_uniforms(uniforms_.data(), count_, points_.data());
    return;
  }
  if (has_grid) {
    follow_grid(problem_.grid, dimension_, uniforms_.data(), count_, points_.data(), jacobian());
  }
  stretch_to_box();
}

double* Integrand::jacobian() {
  if (!has_jacobian_) std::fill_n(jacobian_.data(), count_, 1);
  has_jacobian_ = true;
  return jacobian_.data();
}

// The widths of finite sides are constant, so they are left out of the Jacobian. On an infinite
// side the points have tails like 1 / x^2, so an integrand that falls as fast gives bounded values.
void Integrand::stretch_to_box() {
  for (std::size_t j = 0; j < dimension_; ++j) {
    const double lower = problem_.lower[j];
    const double upper = problem_.upper[j];
    double* x = points_.data() + j * count_;
    if (std::isfinite(lower) && std::isfinite(upper)) {
      kernels().shift_and_scale(lower, upper - lower, x, count_);
      continue;
    }
    double* factors = jacobian();
    const double origin = std::isfinite(lower) ? lower : std::isfinite(upper) ? upper : 0;
    const double right = std::isfinite(upper) ? 0 : 1;
    const double left = std::isfinite(lower) ? 0 : 1;
    for (std::size_t i = 0; i < count_; ++i) {
      const double up = right / (1 - x[i]);
      const double down = left / x[i];
      factors[i] *= up * up + down * down;
      x[i] = origin + (up * x[i] - down * (1 - x[i]));
    }
  }
}

void Integrand::call_functions() {
  const bool is_stretched = has_jacobian_ && !target_;
  double* const results = is_stretched || problem_.threshold ? results_.data() : values_.data();
  for (std::size_t f = 0, at = 0; f < functions_.size(); ++f) {
    functions_[f]->batch(points_.data(), count_, results + at);
    at += problem_.functions[f]->outputs() * count_;
  }
  for (std::size_t at = 0; at < outputs_ * count_; at += count_) {
    if (is_stretched) multiply(results + at, jacobian_.data(), count_, values_.data() + at);
    for (std::size_t i = at; problem_.threshold && i < at + count_; ++i) {
      const double reached = results[i] >= *problem_.threshold ? 1 : 0;
      values_.data()[i] = std::isnan(results[i]) ? results[i] : reached;
    }
  }
}

// Returns the largest log weight.
double Integrand::find_log_weights() {
  double* log_weights = log_weights_.data();
  double* log_proposal = columns_.data();
  target_->log_density(points_.data(), count_, log_weights);
  dist_->log_density(points_.data(), count_, log_proposal);
  double largest = kNoWeight;
  for (std::size_t i = 0; i < count_; ++i) {
    if (std::isnan(log_weights[i]) && nan_count++ == 0) first_nan = point(i);
    log_weights[i] = log_weights[i] > kNoWeight ? log_weights[i] - log_proposal[i] : kNoWeight;
    if (!(log_weights[i] < -kNoWeight)) {
      throw Failure("bad_weight",
                    "The ratio of the target to `proposal` is infinite or undefined at " +
                        draw::describe(point(i)) + ".",
                    point(i));
    }
    largest = std::max(largest, log_weights[i]);
  }
  return largest;
}

// The functions need not be defined where the target is zero.
void Integrand::replace_weightless_points() {
  const double* log_weights = log_weights_.data();
  std::size_t donor = 0;
  while (log_weights[donor] == kNoWeight) ++donor;
  for (double* x = points_.data(); x < points_.data() + dimension_ * count_; x += count_) {
    const double copy = x[donor];
    for (std::size_t i = 0; i < count_; ++i) x[i] = log_weights[i] == kNoWeight ? copy : x[i];
  }
}

void Integrand::apply_weights(double log_scale) {
  double* weights = columns_.data() + 2 * outputs_ * count_;
  draw::map_kernel("subtract", log_weights_.data(), count_, weights, {log_scale});
  draw::map_kernel("exp", weights, count_, weights);
  if (has_jacobian_) multiply(weights, jacobian_.data(), count_, weights);
  for (std::size_t k = 0; k < outputs_; ++k) {
    const double* values = values_.data() + k * count_;
    double* once = columns_.data() + k * count_;
    double* twice = once + outputs_ * count_;
    for (std::size_t i = 0; i < count_; ++i) {
      const double centred = values[i] - problem_.centre[k];
      once[i] = weights[i] * centred;
      twice[i] = once[i] * centred;
    }
  }
}

void Integrand::mark_hits(draw::Source& source) {
  constexpr double kRounding = 1e-9;
  double* hits = columns_.data();
  source.uniforms(hits, count_);
  draw::map_kernel("log", hits, count_, hits);
  for (std::size_t i = 0; i < count_; ++i) {
    const double log_ratio = log_weights_.data()[i] - problem_.log_bound.value_or(0);
    if (log_ratio > kRounding) {
      const std::string where = draw::describe(point(i));
      throw Failure("low_bound", "`f` is above the envelope at " + where + ".\nRaise `bound`.",
                    point(i));
    }
    hits[i] = hits[i] < log_ratio ? 1 : 0;
  }
}

Numbers Integrand::point(std::size_t i) const {
  return draw::point_at(points_.data(), count_, dimension_, i);
}

// Records the first points, and those with extreme values, which may have taken a rare branch.
void Integrand::record_visits(Numbers& points, Numbers& values) const {
  const bool are_changed = (has_jacobian_ && !target_) || problem_.threshold;
  const double* results = are_changed ? results_.data() : values_.data();
  const double* ranked = outputs_ > 0 ? results : log_weights_.data();
  const auto [min, max] = std::minmax_element(ranked, ranked + count_);
  std::vector<const double*> chosen{min, max};
  for (std::size_t i = 0; i < std::min(kFirstVisits, count_); ++i) chosen.push_back(ranked + i);
  for (const double* at : chosen) {
    const std::size_t i = at - ranked;
    for (const double x : point(i)) points.push_back(x);
    for (const double y : draw::point_at(results, count_, outputs_, i)) values.push_back(y);
  }
}

void Integrand::throw_if_not_finite() const {
  for (std::size_t i = 0; i < count_; ++i) {
    for (std::size_t k = 0; k < outputs_; ++k) {
      if (!std::isfinite(values_.data()[k * count_ + i])) {
        throw Failure("not_finite", "The integrand is not finite.", point(i));
      }
    }
  }
}

}  // namespace buffon::integrate
