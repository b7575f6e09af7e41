#include "draw/ratio.h"

#include "draw/doubles.h"
#include "draw/grid-scan.h"

namespace buffon::draw {

Ratio::Ratio(const Spec& target, const Spec& proposal, Worker& worker)
    : target_spec_(target),
      worker_(worker),
      target_(build_distribution(target, worker)),
      proposal_(build_distribution(proposal, worker)) {}

void Ratio::propose(Source& source, std::size_t count, Batch& batch) {
  worker_.check();
  batch.points.resize(count * proposal_->dimension());
  batch.log_target.resize(count);
  batch.log_proposal.resize(count);
  proposal_->draw(source, count, batch.points.data());
  proposal_->log_density(batch.points.data(), count, batch.log_proposal.data());
  target_->log_density(batch.points.data(), count, batch.log_target.data());
  if (std::isfinite(kernels().sum(batch.log_proposal.data(), count)) &&
      kernels().sum(batch.log_target.data(), count) < kInfinity) {
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (!std::isfinite(batch.log_proposal[i]) || batch.log_target[i] == kInfinity)
      fix_infinite(batch, i);
  }
}

void Ratio::evaluate(double min_log_proposal, Batch& batch) {
  worker_.check();
  const std::size_t d = proposal_->dimension();
  const std::size_t count = batch.points.size() / d;
  batch.log_target.resize(count);
  batch.log_proposal.resize(count);
  proposal_->log_density(batch.points.data(), count, batch.log_proposal.data());
  evaluate_where([&](std::size_t i) { return batch.log_proposal[i] > min_log_proposal; },
                 [&](auto... arguments) { target_->log_density(arguments...); },
                 batch.points.data(), count, d, batch.log_target.data());
}

// A draw close to a pole may round to the pole itself. It then takes the ratio of a neighbour.
void Ratio::fix_infinite(Batch& batch, std::size_t i) {
  const Numbers point = batch.point(i);
  if (batch.log_proposal[i] == kInfinity) {
    for (const double direction : {1, -1}) {
      Batch beside{point, {}, {}};
      for (double& x : beside.points)
        x = x == 0 ? direction * 1e-300 : x + direction * spacing_at(x);
      evaluate(-kInfinity, beside);
      if (!std::isfinite(beside.log_proposal[0]) || beside.log_target[0] == kInfinity) continue;
      batch.log_target[i] = beside.log_target[0];
      batch.log_proposal[i] = beside.log_proposal[0];
      return;
    }
  }
  if (batch.log_target[i] == kInfinity) throw infinite_density(target_spec_, point);
  if (!(batch.log_target[i] > -kInfinity)) {
    batch.log_proposal[i] = 0;
  } else if (batch.log_proposal[i] != kInfinity) {
    throw failure_at("bad_density", point,
                     "The log density of `proposal` is " + describe(batch.log_proposal[i]) +
                         " at its own draw {}.");
  }
}

}  // namespace buffon::draw
