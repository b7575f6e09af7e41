// One cheap pass over the draws, from which R picks the variables that need the full diagnostics.
#pragma once

#include "diagnose/chains.h"

namespace buffon::mcmc {

struct Screen {
  double mean;
  double sd;
  double kurtosis;
  double min;
  double max;
  // A rough effective sample size: the least that batch means or the halves of the chains suggest,
  // for the draws or for their squared deviations.
  double ess;
  double stuck_chains;
};

// Each chain needs two draws or more.
Screen screen_variable(const Chains& draws);

}  // namespace buffon::mcmc
