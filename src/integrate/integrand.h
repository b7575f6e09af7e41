// From points of the unit cube to the columns of values whose means are wanted.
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
// With a target and so a weight w they are w (f - centre), then w (f - centre)^2, then w. With a
// bound too there is one: whether a uniform height under the bound is below w.
struct Problem {
  std::vector<std::unique_ptr<UserFunction>> functions;
  std::optional<draw::Spec> dist;  // of the points, or else they fill the box
  Numbers lower;
  Numbers upper;
  Numbers grid;  // VEGAS's edges in the unit interval, axis by axis, or empty
  std::optional<draw::Spec> target;
  Numbers centre;
  std::optional<double> threshold;  // turns each result into whether it reaches this
  std::optional<double> log_bound;

  std::size_t dimension() const { return dist ? dist->dimension() : lower.size(); }
  std::size_t outputs() const;
  std::size_t columns() const { return target ? 2 * outputs() + 1 : outputs(); }
};

// Some of the points that a run visited and the results there, for the check against R.
struct Visits {
  Numbers points;
  Numbers values;
};

// The points where the target was NaN, which counts as zero.
struct Undefined {
  double count = 0;
  Numbers first;
};

// One thread's evaluator of a problem, batch by batch.
class Integrand {
 public:
  Integrand(const Problem& problem, const Layout& layout, Worker& worker);

  std::size_t capacity() const { return capacity_; }
  Design& design() { return *design_; }

  Rows evaluate(draw::Source& source, std::uint64_t first, std::size_t count);

  // Of the last batch. A point of weight zero has given way to a copy of another.
  const double* points() const { return points_.data(); }
  const double* values() const { return values_.data(); }
  const double* log_weights() const { return log_weights_.data(); }
  const double* uniforms() const { return uniforms_.data(); }  // if there is a dist or a grid
  void note_visits(Visits& visits) const;
  // Throws a Failure of kind "not_finite" for the first point with a value that is not.
  [[noreturn]] void blame_point(const Failure& otherwise) const;

  Undefined undefined;

 private:
  void place_points(draw::Source& source, std::uint64_t first);
  void stretch_to_box();
  double* jacobian();
  void call_functions();
  double find_log_weights();
  void replace_weightless_points();
  void weigh_values(double log_scale);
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
  Buffer results_;  // as the functions gave them, where values_ differ
  Buffer values_;
  Buffer log_weights_;
  Buffer columns_;
};

// How many uniform numbers make a point.
std::size_t cube_dimension(const draw::Spec& dist, Runner& runner);

}  // namespace buffon::integrate
