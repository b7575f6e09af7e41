#pragma once

#include "draw/distribution.h"

namespace buffon::draw {

// Points with the log densities of a target and of a proposal at each.
struct Batch {
  double log_ratio(std::size_t i) const { return log_target[i] - log_proposal[i]; }
  Numbers point(std::size_t i) const {
    return point_at(points.data(), size(), points.size() / size(), i);
  }
  std::size_t size() const { return log_target.size(); }

  Numbers points;
  Numbers log_target;
  Numbers log_proposal;
};

// Evaluates a target and a proposal together, on one thread.
class Ratio {
 public:
  Ratio(const Spec& target, const Spec& proposal, Worker& worker);

  // Draws from the proposal. Afterwards a ratio is NaN only where the target is, and is never +Inf.
  void propose(Source& source, std::size_t count, Batch& batch);

  // Evaluates the points of the batch. The target counts as zero, and is not called, where the
  // proposal's log density is not above `min_log_proposal`.
  void evaluate(double min_log_proposal, Batch& batch);

 private:
  void fix_infinite(Batch& batch, std::size_t i);

  const Spec& target_spec_;
  Worker& worker_;
  std::unique_ptr<Distribution> target_;
  std::unique_ptr<Distribution> proposal_;
};

}  // namespace buffon::draw
