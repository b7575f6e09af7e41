// Evaluates a statistic on many resamples. Each function writes a matrix with a row per resample.
#pragma once

#include "bootstrap/scheme.h"
#include "function/user-function.h"

namespace buffon::bootstrap {

struct Replicates {
  std::size_t first;  // Replicates are numbered from 0, and each uses the stream of its number.
  std::size_t count;
  // If not 0, each resample is itself resampled this many times. The standard deviations of those
  // results are written in further columns.
  std::size_t inner;
  void (*seed_callback)(const Key& key, std::size_t replicate);  // runs before a callback does
};

void replicate(const UserFunction& statistic, const Scheme& scheme, const Key& key,
               const Replicates& wanted, Runner& runner, double* out);

// Evaluates the statistic without each of `rows` in turn. If there are `replacements`, each takes
// the place of its row, so that the data keep their size.
void jackknife(const UserFunction& statistic, const std::vector<std::uint32_t>& rows,
               const std::vector<std::uint32_t>& replacements, Runner& runner, double* out);

}  // namespace buffon::bootstrap
