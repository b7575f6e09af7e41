# Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman 2018) of the default
# sampler and the adaptive random walk. If parameters come from the prior and data from them, their
# rank among the posterior draws is uniform. So is the rank of their likelihood.
#   Rscript tools/reliability/calibrate-samplers.R [--replicates=1000]

source("tools/reliability/builds.R")
install_chosen_build()
library(buffon)

x <- seq(1, 4, length.out = 12) # far from zero, so that slope and intercept are correlated
sigma <- c(15, 10, 16, 11, 9, 11, 10, 18)

MODELS <- list(
  regression = list(
    prior = function() c(rnorm(2, 0, 5), rgamma(1, 3, 3)), lower = c(-Inf, -Inf, 0),
    data = function(p) rnorm(12, p[1] + p[2] * x, p[3]),
    log_prior = function(p) sum(dnorm(p[1:2], 0, 5, log = TRUE)) + dgamma(p[3], 3, 3, log = TRUE),
    log_likelihood = function(p, y) sum(dnorm(y, p[1] + p[2] * x, p[3], log = TRUE))
  ),
  `logistic with a ceiling` = list(
    prior = function() c(rnorm(2), rbeta(1, 4, 2)),
    lower = c(-Inf, -Inf, 0), upper = c(Inf, Inf, 1),
    data = function(p) rbinom(12, 5, p[3] * plogis(p[1] + p[2] * x)),
    log_prior = function(p) sum(dnorm(p[1:2], log = TRUE)) + dbeta(p[3], 4, 2, log = TRUE),
    log_likelihood = function(p, y) sum(dbinom(y, 5, p[3] * plogis(p[1] + p[2] * x), log = TRUE))
  ),
  hierarchical = list(
    prior = function() c(rnorm(8), rnorm(1, 0, 5), abs(rnorm(1, 0, 5))), lower = c(rep(-Inf, 9), 0),
    data = function(p) rnorm(8, p[9] + p[10] * p[1:8], sigma),
    log_prior = function(p) -sum(p[1:8]^2, p[9:10]^2 / 25) / 2,
    log_likelihood = function(p, y) sum(dnorm(y, p[9] + p[10] * p[1:8], sigma, log = TRUE))
  )
)

# Thinned until the draws are nearly independent. A `power` other than 1 makes the target wrong.
SAMPLERS <- list(
  default = list(kernel = NULL, thin = 10, power = 1),
  `random walk` = list(kernel = kernel_rw(), thin = 200, power = 1),
  `planted fault` = list(kernel = kernel_rw(), thin = 200, power = 1.5)
)
DRAWS <- 99

ranks_of <- function(seed, model, sampler) {
  set.seed(seed)
  truth <- model$prior()
  y <- model$data(truth)
  target <- function(p) model$log_prior(p) + sampler$power * model$log_likelihood(p, y)
  fit <- suppressWarnings(classes = "buffon_warning", mcmc_sample(
    target, model$prior(),
    n = DRAWS, thin = sampler$thin, chains = 1, kernel = sampler$kernel, lower = model$lower,
    upper = model$upper %||% Inf, engine = "native", threads = 1
  ))
  quantities <- function(p) c(p, model$log_likelihood(p, y))
  rowSums(apply(as.matrix(fit), 1, quantities) < quantities(truth))
}

# The least p-value of Pearson's tests in ten classes, times the number of tests.
uniformity <- function(model, sampler) {
  ranks <- sapply(seq_len(option("replicates", 1000)), ranks_of, model, sampler)
  p_value <- function(rank) chisq.test(tabulate(rank %/% ((DRAWS + 1) / 10) + 1, 10))$p.value
  min(1, nrow(ranks) * apply(ranks, 1, p_value))
}

runs <- expand.grid(model = names(MODELS), sampler = names(SAMPLERS), stringsAsFactors = FALSE)
runs <- runs[runs$sampler != "planted fault" | runs$model == "regression", ]
runs$p_value <- unlist(in_parallel(seq_len(nrow(runs)), function(i) {
  uniformity(MODELS[[runs$model[i]]], SAMPLERS[[runs$sampler[i]]])
}))
print(runs, digits = 2, row.names = FALSE)
is_rejected <- runs$p_value < 0.01 / nrow(runs)
if (any(is_rejected != (runs$sampler == "planted fault"))) {
  stop("A sampler is not calibrated, or the planted fault was missed.", call. = FALSE)
}
