#' @details
#' Start with `vignette("buffon")`, which leads on to a course of worked examples.
#'
#' Your function takes one point, a numeric vector, and returns a number. buffon runs it at compiled
#' speed where it can: see [translation]. [set.seed()] decides every result, and the number of
#' threads or [workers][parallel-work] does not. A result that may be wrong comes with a warning,
#' and [mc_check()] says why.
#'
#' @section Integrals, expectations and probabilities:
#' | task | functions |
#' |---|---|
#' | Integrate over a box | [mc_integrate()], [mc_hit_or_miss()] |
#' | Average under a distribution, or over a sample | [mc_expect()] |
#' | Reduce the variance | `method` and `control` in [mc_integrate()]; [mc_importance()] |
#' | Find the probability of a rare event | [mc_importance()], [mc_cross_entropy()] |
#' | Estimate a quantile, or a function of estimates | [mc_quantile()], [mc_delta()] |
#' | Plan a run, or compare methods | [mc_sample_size()], [mc_compare()] |
#' | Spread points evenly | [qmc_sobol()], [qmc_halton()], [qmc_discrepancy()] |
#'
#' @section Independent draws:
#' | task | functions |
#' |---|---|
#' | Describe a distribution | [mc_dist()], [mc_dist_custom()], [mc_dist_mixture()] |
#' | Draw from it, or evaluate it | [mc_draw()], [mc_density()] |
#' | Draw from a quantile function, cdf or density on the line | [draw_inverse()], [draw_ars()] |
#' | Draw with the help of a proposal | [draw_rejection()], [draw_sir()] |
#' | Draw one coordinate after another | [draw_conditional()] |
#'
#' @section Markov chain Monte Carlo:
#' | task | functions |
#' |---|---|
#' | Sample a posterior, or any density | [mcmc_sample()], [mcmc_continue()] |
#' | Use the draws | [mcmc_expect()], [mc_reweight()], [as.matrix()][mcmc_fit-draws] |
#' | Move by gradients, or by slices | [kernel_nuts()], [kernel_hmc()], [kernel_slice()] |
#' | Move by random steps | [kernel_rw()], [kernel_multiplicative()], [kernel_componentwise()] |
#' | Move by your own draws | [kernel_gibbs()], [kernel_mh()], [kernel_independence()] |
#' | Combine kernels; cross modes | [kernel_cycle()], [kernel_mixture()], [kernel_tempered()] |
#' | Choose between models | [mcmc_jump()], [mcmc_model()], [mcmc_move()] |
#' | Diagnose a run | [chain_summary()], [chain_plot()], [chain_rhat()], [chain_burnin()] |
#' | Measure its error | [chain_mcse()], [chain_interval()], [chain_ess()], [chain_acf()] |
#'
#' @section Statistical methods under test:
#' | task | functions |
#' |---|---|
#' | Find a statistic's bias, error and interval | [mc_bootstrap()] |
#' | Run a simulation study, or repeat one replicate | [mc_study()], [mc_replay()] |
#'
#' @section Processes and models:
#' | task | functions |
#' |---|---|
#' | Simulate in discrete time | [sim_ar1()], [sim_random_walk()] |
#' | Simulate in continuous time | [sim_brownian()], [sim_refine()], [sim_sde()] |
#' | Needles, spins and loans | [sim_buffon()], [sim_ising()], [sim_credit_loss()] |
#' | Run, fit or build a finite chain | [markov_simulate()], [markov_fit()], [markov_metropolis()] |
#' | Find its distributions | [markov_distribution()], [markov_stationary()] |
#' | Classify its states | [markov_classify()], [markov_reversible()] |
#' | Find absorption and hitting times | [markov_absorption()], [markov_hitting()] |
#' | Find how fast it mixes | [markov_mixing()], [markov_couple()] |
#'
#' @section For study:
#' | task | functions |
#' |---|---|
#' | Make a congruential generator | [rng_lcg()], [rng_quadratic()], [rng_mwc()] |
#' | Make another | [rng_shift_register()], [rng_fibonacci()], [rng_mt()], [rng_combine()] |
#' | Run and test it | [rng_next()], [rng_period()], [rng_spectral()], [rng_test()] |
#' | Translate or differentiate a function | [mc_translate()], [mc_gradient()] |
#' | Follow the notes, chapters 1 to 3 | [buf()], [rejsim()], [bvnsim()], [impsamp()] |
#' | Follow the notes, chapter 4 | [SMC()], [bivngibbs()], [indsamp()], [rwmh()] |
#'
#' @examples
#' set.seed(1)
#' mc_integrate(function(x) exp(-x^2), 0, 1, threads = 2)
#' mcmc_sample(function(x) 2 * log(x) - x, init = 1, lower = 0, threads = 2)
#' @useDynLib buffon, .registration = TRUE
#' @importFrom Rcpp evalCpp
"_PACKAGE"

#' Options that many functions share
#'
#' @param ... Data for the function, passed on to it at every call.
#' @param args A list of further data, for names that clash with the arguments here.
#' @param engine A string. `"auto"` translates the function where it can and calls it in R where it
#'   cannot; `"native"` makes the second case an error; `"r"` always calls it in R.
#' @param threads A whole number: how many threads to use at most. Results do not depend on it.
#'   `NULL` means `getOption("buffon.threads")`, or else all the cores available.
#' @param progress `TRUE` or `FALSE`: whether long work shows a progress bar.
#' @name shared-options
#' @keywords internal
NULL
