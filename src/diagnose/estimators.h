// The formulas of the diagnostics. The draws must be finite, and so must their squares.
#pragma once

#include <cstddef>
#include <vector>

#include "diagnose/autocovariance.h"
#include "diagnose/chains.h"

namespace buffon {

// The potential scale reduction of Gelman and Rubin (1992). It needs two chains of two draws.
double scale_reduction(const Chains& chains);

// The number of draws that are worth one independent draw, by the initial monotone sequence of
// Geyer (1992), across chains as in Vehtari et al. (2021). It needs three draws in a chain.
double autocorrelation_time(const Chains& chains, Autocovariance& autocovariance);

// The means of whole batches. Draws that fill no batch are dropped from the start of each chain.
std::vector<double> batch_means(const Chains& chains, std::size_t batch_size);

// Batch means, overlapping batch means, or a spectral estimate with one of three lag windows.
enum class VarianceMethod { kBatch, kOverlapping, kBartlett, kParzen, kTukey };

// Estimates the limit of n Var(mean). `size` is that of a batch or of the lag window. The mean of
// all the draws must be 0: chains that disagree are then far from it, which raises the estimate.
double asymptotic_variance(const Chains& chains, VarianceMethod method, std::size_t size,
                           Autocovariance& autocovariance);

// The marginal standard error rule of White (1997): how many draws to drop, up to half of them, to
// minimise the variance of the rest divided by their number.
std::size_t marginal_error_cut(const double* chain, std::size_t length);

}  // namespace buffon
