# One small object of each kind that users save. tools/fixtures.R writes them to fixtures/, in a
# folder for each release, and every later release must be able to use them.

saved_kinds <- new.env()

# `make` is run as a script would run it. `use` is a use of the object `x` beyond its methods, and
# `right` a condition on `x` and the `result` of that use. It may not ask for the digits of new
# random numbers, which can change between releases.
add_saved <- function(name, make, right, use = x) {
  saved_kinds[[name]] <- list(
    make = substitute(make), use = substitute(use), right = substitute(right)
  )
}

make_saved <- function(name) {
  withr::local_seed(1)
  withr::local_options(buffon.threads = 1)
  quietly(eval(str2lang(deparse1(saved_kinds[[name]]$make, "\n")), new.env(parent = globalenv())))
}

use_saved <- function(name, x) eval(saved_kinds[[name]]$use, list(x = x), sweep_inputs)

read_fixture <- function(name, release = utils::packageVersion("buffon")) {
  readRDS(test_path("fixtures", release, paste0(name, ".rds")))
}

# Nearly all are about the distribution Gamma(3, 1).
add_inputs(
  is_gamma = function(x) follows(x, function(p) qgamma(p, 3)),
  log_gamma = function(x) 2 * log(x) - x,
  has_mean_3 = function(draws) is_near(mean(draws), 3, chain_mcse(draws)),
  extends = function(longer, fit) {
    identical(longer$draws[seq_len(nrow(fit$draws)), , , drop = FALSE], fit$draws) &&
      has_mean_3(longer$draws) && is_near(summary(fit)$mean, mean(fit$draws))
  }
)

add_saved("dist", mc_dist("gamma", shape = 3, upper = 50), is_gamma(result), mc_draw(x, 400))
add_saved(
  "dist-compound",
  mc_dist(
    "product",
    a = mc_dist_mixture(list(mc_dist("gamma", 3), mc_dist("exp")), c(1, 1e-9)),
    b = mc_dist_custom(log_density = function(x) 2 * log(x) - x, lower = 0)
  ),
  is_gamma(result[, "a"]) && is_gamma(result[, "b"]), mc_draw(x, 400)
)
add_saved(
  "draws", draw_ars(function(x) 2 * log(x) - x, n = 100, lower = 0),
  is_gamma(x$sample) && result$estimate == sort(x$sample)[50], mc_quantile(x)
)
add_saved(
  "draws-inverse", draw_inverse(function(p) qexp(p), n = 20), is_near(x$quantile(0.5), log(2))
)
add_saved(
  "estimate", mc_expect(function(x) c(x, x > 3), mc_dist("gamma", 3), n = 100),
  is_near(x$estimate, c(3, 8.5 * exp(-3)), x$se) && is_near(result$se, 2 * x$se[1]),
  mc_delta(x, function(m) 2 * m[1])
)
add_saved(
  "estimate-weighted", mc_importance(identity, mc_dist("gamma", 3), mc_dist("exp", 0.3), n = 100),
  is_near(x$estimate, 3, x$se) && is_near(result, 384.1459 * 100 * x$se^2, 1),
  mc_sample_size(x, 0.1)
)
add_saved(
  "quantile", mc_quantile(1:99), identical(c(result), c(40, 60)), confint(x)
)
add_saved(
  "comparison", mc_compare(mc_integrate(exp, 0, 1, n = 100)), is_near(x$variance, 100 * x$se^2)
)
add_saved(
  "bootstrap", mc_bootstrap(cars$dist, function(d) mean(d), n = 200),
  is_near(result, mean(cars$dist) + c(-1.96, 1.96) * sd(cars$dist) / sqrt(50), 0.8),
  confint(x, type = "bca")
)
add_saved(
  "study", mc_study(function(shape) rgamma(1, shape), list(shape = 2:3), n = 5, truth = "shape"),
  result == x$results$estimate[7], mc_replay(x, 2, 2)
)
# As a study leaves it when it is stopped after four of its replicates.
add_saved(
  "checkpoint",
  {
    mc_study(function() rgamma(1, 3), n = 9, checkpoint = path <- tempfile())
    checkpoint <- readRDS(path)
    checkpoint$outcomes[5:9] <- list(NULL)
    checkpoint
  },
  identical(result[1:4], unlist(x$outcomes, use.names = FALSE)) && length(unique(result)) == 9,
  withr::with_tempfile("path", {
    saveRDS(x, path)
    mc_study(function() rgamma(1, 3), n = 9, checkpoint = path)$results$estimate
  })
)
add_saved(
  "translation",
  mc_translate(
    function(p) {
      total <- 0
      for (y in c(1, 2, 4)) total <- total + if (y > p[1]) dnorm(y, p[1], log = TRUE) else -p[2]^2
      total + sum(exp(matrix(1:4, 2) %*% p))
    },
    c(0, 0)
  ),
  x$engine == "native" && is_near(result[1], sum(dnorm(c(2, 4), 1, log = TRUE), -1, 2 * exp(-2))) &&
    is_near(result[-1], c(4 + 3 * exp(-2), 2 + 7 * exp(-2))),
  c(x(c(1, -1)), mc_gradient(x, c(1, -1)))
)

add_saved(
  "kernel",
  kernel_cycle(
    kernel_mixture(kernel_rw(), kernel_slice(), kernel_mh(function(x) x + rnorm(1))),
    kernel_tempered(kernel_multiplicative(), c(1, 2)), kernel_componentwise(),
    kernel_hmc(steps = 2), kernel_nuts(), kernel_independence(mc_dist("exp", 0.3)),
    kernel_gibbs(function() rgamma(1, 3))
  ),
  has_mean_3(result$draws),
  mcmc_sample(log_gamma, 1, n = 200, warmup = 20, chains = 1, lower = 0, kernel = x)
)
add_saved(
  "fit",
  {
    shape <- 3
    mcmc_sample(function(x) (shape - 1) * log(x) - x, 1, n = 20, chains = 2, lower = 0)
  },
  extends(result, x), mcmc_continue(x, 300)
)
add_saved(
  "fit-callback",
  mcmc_sample(
    function(x) 2 * log(x) - x, 1,
    n = 20, chains = 1, lower = 0, engine = "r", kernel = kernel_cycle(kernel_rw(), kernel_slice())
  ),
  extends(result, x) && result$engine == "r", mcmc_continue(x, 200)
)
add_saved(
  "model", mcmc_model(function(x) dlogis(x, 1, log = TRUE), 1, prior = 3), result,
  has_odds(list(models[[1]], x), birth, 3)
)
add_saved(
  "move", mcmc_move(1, 2, function() rnorm(1, 1, 3), function(u) dnorm(u, 1, 3, log = TRUE)),
  result,
  has_odds(models, x, 3)
)
add_saved(
  "jump",
  mcmc_jump(
    list(mcmc_model(function() 0), mcmc_model(function(x) dnorm(x, log = TRUE), 0, prior = 3)),
    mcmc_move(1, 2, function() rnorm(1), function(u) dnorm(u, log = TRUE)),
    n = 20, chains = 1
  ),
  identical(result$model[1:20], c(x$model)) && is_near(result$probability[[2]], 0.75, 0.03),
  mcmc_continue(x, 1000)
)
add_saved("burnin", chain_burnin(c(100, sin((1:99)^2))), x$cut >= 1)

# A generator's numbers are promised for ever. Each has been moved on before it was saved.
add_saved(
  "generator", {
    rng_next(rng <- rng_mt(5489), 9999)
    rng
  },
  result == 4123659995, rng_next(x, raw = TRUE)
)
add_saved(
  "generator-combined", {
    rng_next(rng <- rng_combine(rng_lcg(5, 3, 17, 7), rng_mwc(6, 10, 4, 2)))
    rng
  },
  is_near(result, (6 / 17 + 0.8) %% 1), rng_next(x)
)
add_saved("period", rng_period(rng_lcg(13, m = 31)), as.double(x) == 30)
add_saved(
  "markov-fit", markov_fit(c(1, 1, 2, 1, 1, 2, 1)), is_near(result, 2:1 / 3), markov_stationary(x)
)
add_saved("markov-classes", markov_classify(1 - diag(2)), all(x$period == 2))
add_saved("markov-mixing", markov_mixing(cbind(c(0.6, 0.8), c(0.4, 0.2))), x$mixing_time == 1)
add_saved(
  "markov-coupling", markov_couple(matrix(0.5, 2, 2), 3, 1:2, replicates = 5),
  all(x$meeting_time == 1)
)
add_saved(
  "paths", sim_brownian(2, paths = 3), identical(result[c(1, 3, 5), ], x$values),
  sim_refine(x)$values
)
add_saved("buffon", sim_buffon(100), is_near(x$hit, 2 / pi, x$hit_se))
add_saved("credit", sim_credit_loss(1:3, 0.5, n = 500), is_near(x$mean, 3, x$mean_se))
add_saved("ising", sim_ising(c(3, 3), 50, n = 5), result["energy", "estimate"] == -2, summary(x))
