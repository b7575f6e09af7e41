// Turns points of the unit cube into the columns of values whose means are wanted.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "draw/distribution.h"
#include "integrate/design.h"
#include "integrate/tally.h"
#include "parallel/failure.h"

namespace buffon::integrate {

// The columns are the results of `functions`, times the Jacobian of an infinite range or a grid.
// With a `target`, each point has an importance weight w, and the columns are w (f - centre), then
// w (f - centre)^2, then w. With a `log_bound` too, the first column marks the hits of hit-or-miss.
struct Problem {
  std::vector<std::unique_ptr<UserFunction>> functions;
  std::optional<draw::Spec> dist;  // the points' distribution; without one they fill the box
  Numbers lower;
  Numbers upper;
  Numbers grid;  // VEGAS's edges in the unit interval, by grid and then by axis, or empty
  std::optional<draw::Spec> target;
  Numbers centre;
  std::optional<double> threshold;  // replaces each result with the indicator result >= threshold
  std::optional<double> log_bound;

  std::size_t dimension() const { return dist ? dist->dimension() : lower.size(); }
  std::size_t outputs() const;
  std::size_t columns() const { return target ? 2 * outputs() + 1 : outputs(); }
};

// One thread's evaluator of a problem, batch by batch.
class Integrand {
 public:
  Integrand(const Problem& problem, const Layout& layout, Worker& worker);

  std::size_t capacity() const { return capacity_; }
  Design& design() { return *design_; }

  Rows evaluate(draw::Source& source, std::uint64_t first, std::size_t count);

  // These describe the last batch. Each point of weight zero is replaced by a copy of another.
  const double* points() const { return points_.data(); }
  const double* values() const { return values_.data(); }
  const double* log_weights() const { return log_weights_.data(); }
  const double* uniforms() const { return uniforms_.data(); }  // if there is a dist or a grid
  // Appends a few points and the results there, for the check against R.
  void record_visits(Numbers& points, Numbers& values) const;
  void throw_if_not_finite() const;

  // The target counts as zero where it is NaN. R warns with the count and the first such point.
  double nan_count = 0;
  Numbers first_nan;

 private:
  void place_points(draw::Source& source, std::uint64_t first);
  void stretch_to_box();
  double* jacobian();
  void call_functions();
  double find_log_weights();
  void replace_weightless_points();
  void apply_weights(double log_scale);
  void mark_hits(draw::Source& source);
  Numbers point(std::size_t i) const;

  const Problem& problem_;
  std::vector<std::unique_ptr<Target>> functions_;
  std::unique_ptr<draw::Distribution> dist_;
  std::unique_ptr<draw::Distribution> target_;
  std::size_t dimension_;
  std::size_t outputs_;
  std::size_t capacity_;
  std::unique_ptr<Design> design_;
  bool draws_directly_;
  std::size_t count_ = 0;
  bool has_jacobian_ = false;
  Buffer uniforms_;
  Buffer points_;
  Buffer jacobian_;
  Buffer results_;  // the functions' own results, if a Jacobian or a threshold changes them
  Buffer values_;
  Buffer log_weights_;
  Buffer columns_;
};

}  // namespace buffon::integrate
