// Looks for the greatest ratio of a target to a proposal.
#pragma once

#include "draw/ratio.h"

namespace buffon::draw {

struct BoundSearch {
  double log_ratio;         // the greatest found, or -Inf if the target seemed to be zero
  Numbers point;            // where it was found, or else any proposal
  bool is_unbounded;        // the ratio was still rising where the target is negligible
  double min_log_proposal;  // the search covered only points with a higher log proposal
  Numbers typical_point;    // a point in the bulk of the target
  double low_log_target;    // most of the target's mass has a higher log density
  Numbers spread;           // of the proposal, in each coordinate
};

struct SearchAids {
  Numbers points;              // a matrix with a row for each further point to try
  std::vector<bool> is_whole;  // for each coordinate
  std::size_t max_proposals;   // how many to draw to find one where the target is positive
};

BoundSearch find_bound(const Spec& target, const Spec& proposal, const SearchAids& aids,
                       const Key& key, Worker& worker);

}  // namespace buffon::draw
