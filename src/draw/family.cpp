#include "draw/family.h"

#include "parallel/failure.h"

namespace buffon::draw {

void Family::choose_method(const std::string& method) {
  if (method == "inversion" || adopt_table_method(method)) return;
  const auto fastest = [this](auto&&... arguments) { draw_fastest(arguments...); };
  set_sampler(method == "auto" ? fastest : textbook_sampler(method));
}

void Family::log_density(const double* points, std::size_t count, double* out) {
  const bool is_batched = batch_log_pdf(points, count, out);
  if (is_batched && std::isfinite(kernels().sum(out, count))) return;
  for (std::size_t i = 0; i < count; ++i) {
    if (!is_batched || !std::isfinite(out[i])) out[i] = log_pdf(points[i]);
  }
}

double Family::log_cdf(double x, Tail tail) {
  if (x < lower() || x >= upper()) return all_or_none(x >= upper(), tail);
  return log_tail(has_atoms() ? std::floor(x) : x, tail);
}

Sampler Family::textbook_sampler(const std::string& method) {
  throw Failure("bad_argument", "The family has no `method` \"" + method + "\".");
}

Sampler Family::one_by_one(std::function<double(Stream&)> draw) const {
  return [this, draw = std::move(draw)](Source& source, std::size_t count, double* out) {
    for (std::size_t i = 0; i < count; ++i) {
      if (i % 16 == 15) worker().check();
      out[i] = draw(source.stream());
    }
  };
}

double Family::guess(double log_p, Tail tail) {
  const double centre = parameter(numbers_.size() - 2);
  const double x = centre + toward(tail, numbers_.back()) * normal_quantile_of_log(log_p);
  return lower() < x && x < upper() ? x : centre;
}

}  // namespace buffon::draw
