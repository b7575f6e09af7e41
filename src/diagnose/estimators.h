// The estimators, on chains that are finite and of moderate size.
#pragma once

#include <cstddef>
#include <vector>

#include "diagnose/autocovariance.h"
#include "diagnose/chains.h"

namespace buffon {

// The potential scale reduction of Gelman and Rubin (1992). Needs two chains of two draws.
double scale_reduction(const Chains& chains);

// The number of draws that are worth one independent draw, by the initial monotone sequence of
// Geyer (1992), across chains as in Vehtari et al. (2021). Needs three draws in a chain.
double autocorrelation_time(const Chains& chains, Autocovariance& autocovariance);

// The means of whole batches. What is left over is the start of each chain.
std::vector<double> batch_means(const Chains& chains, std::size_t batch_size);

// Three estimates of the limit of n Var(mean), from chains whose common mean is 0. Measuring from
// that mean makes chains that disagree raise the estimate.
enum class LagWindow { kBartlett, kParzen, kTukey };
double batch_variance(const Chains& chains, std::size_t batch_size);
double overlapping_batch_variance(const Chains& chains, std::size_t batch_size);
double spectral_variance(const Chains& chains, std::size_t width, LagWindow window,
                         Autocovariance& autocovariance);

// How many draws to drop, up to half, for the least variance over length in the rest: the marginal
// standard error rule of White (1997).
std::size_t marginal_error_cut(const double* chain, std::size_t length);

}  // namespace buffon
