// The ways of drawing a resample's rows.
#pragma once

#include <cstdint>
#include <vector>

#include "random/stream.h"

namespace buffon::bootstrap {

// A statistic's input lists the rows of a resample. Row i, counted from 0, is i + kRowOffset, which
// is R's row number plus a half. The check against R perturbs the input slightly, and the half
// keeps that from selecting another row.
constexpr double kRowOffset = 1.5;

struct Scheme {
  enum class Kind {
    kOrdinary,
    kStratified,
    kMoving,      // blocks that lie inside the series
    kCircular,    // blocks that may wrap round its end
    kStationary,  // circular blocks of geometric length (Politis and Romano 1994)
    kParametric   // no rows: the statistic simulates its own data
  };

  Kind kind;
  std::uint32_t rows;
  double block;                                    // the length of a block, or its mean
  std::vector<std::vector<std::uint32_t>> strata;  // the rows of each stratum

  // A row is replaced only by one of its own stratum.
  void draw(Stream& stream, double* point) const;
};

}  // namespace buffon::bootstrap
