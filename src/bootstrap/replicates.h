// A statistic on many resamples. Each function writes a matrix with a row for each.
#pragma once

#include <functional>

#include "bootstrap/scheme.h"
#include "function/user-function.h"

namespace buffon::bootstrap {

struct Request {
  std::size_t first;  // the replicate's number, from 0, which is also its stream's
  std::size_t count;
  // If not 0, each replicate is resampled so many times in turn, and the standard deviations of the
  // results follow its own results.
  std::size_t inner;
  // Called with the replicate's number before a callback runs.
  std::function<void(std::size_t)> seed_callback;
};

void replicate(const UserFunction& statistic, const Scheme& scheme, const Key& key,
               const Request& request, Runner& runner, double* out);

// The statistic without each of `rows` in turn. If there are `stand_ins`, each takes the place of
// its row, so that the data keep their size.
void jackknife(const UserFunction& statistic, const std::vector<std::uint32_t>& rows,
               const std::vector<std::uint32_t>& stand_ins, Runner& runner, double* out);

}  // namespace buffon::bootstrap
