// Looks for the greatest ratio of a target to a proposal.
#pragma once

#include "draw/ratio.h"

namespace buffon::draw {

struct BoundSearch {
  double log_ratio;   // the greatest found, or -Inf if the target seemed to be zero
  Numbers point;      // where, or else any proposal
  bool is_unbounded;  // it was still rising where the target has all but ended

  // What the search did not cover: where the log proposal is not above this.
  double least_log_proposal;
  // A point of the target's bulk, a log density that most of its mass is above, and the proposal's
  // spread in each coordinate.
  Numbers typical_point;
  double low_log_target;
  Numbers spread;
};

struct SearchAids {
  Numbers points;              // worth a look, as a matrix with a row for each
  std::vector<bool> is_whole;  // for each coordinate
  std::size_t most_proposals;  // in search of one where the target is positive
};

BoundSearch find_bound(const Spec& target, const Spec& proposal, const SearchAids& aids,
                       const Key& key, Worker& worker);

}  // namespace buffon::draw
