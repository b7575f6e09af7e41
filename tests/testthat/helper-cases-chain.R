# The sweep's cases for MCMC, its diagnostics and finite chains. See helper-awkward.R.

add_inputs(
  fit = mcmc_sample(log_law, 1, n = 200, warmup = 100, chains = 2),
  walk = kernel_rw(3),
  has_law = function(draws, lower = -Inf, upper = Inf) {
    is_near(mean(draws < between(lower, upper)(0.3)), 0.3, sqrt(0.21 * 10 / length(draws)))
  },
  # Chains that start at exact draws stay at exact draws, however badly the kernel mixes.
  exact = as.list(qlogis(ppoints(300), 1)),
  translated = mc_translate(log_law, 1),
  keeps_law = function(kernel, ...) {
    fit <- mcmc_sample(translated, exact, n = 1, thin = 5, warmup = 0, kernel = kernel)
    held <- Map(identical, list(...), unclass(kernel)[...names()])
    follows(c(fit$draws), between(-Inf, Inf)) && all(unlist(held))
  },
  models = list(mcmc_model(function() 0), mcmc_model(log_law, 1, prior = 3)),
  birth = mcmc_move(1, 2, function() rlogis(1, 1), log_law),
  has_odds = function(models, move, odds) {
    jump <- mcmc_jump(models, move, n = 1000, warmup = 50, chains = 1)
    is_near(jump$probability[[2]], odds / (1 + odds), 0.03)
  }
)

add_case(
  mcmc_sample(log_law, 2.75, n = 500, warmup = 100, chains = 2, kernel = kernel_slice()),
  if (init[1] == 1e300) {
    "Do not trust these draws yet." %in% capture.output(result)
  } else {
    has_law(result$draws, lower, upper)
  },
  list(lower = FROM, upper = c("Inf", "huge"), warmup = "zero", init = c(REAL, "vector"))
)
add_case(mcmc_continue(fit, 300), nrow(result$draws) == 200 + (n %||% 200) && has_law(result$draws))
add_case(mcmc_expect(fit, function(x) x^2), is_near(result$estimate, mean(fit$draws^2)))
add_case(print.mcmc_fit(fit), any(grepl("2 chains of 200 draws", printed)))
add_case(plot.mcmc_fit(fit, "trace"), findInterval(max(x$draws), par("usr")[3:4]) == 1)
add_case(as.data.frame.mcmc_fit(fit), identical(result$x, c(x$draws)))

add_case(
  mcmc_jump(models, birth, n = 1000, warmup = 50, chains = 1),
  is_near(result$probability[[2]], 0.75, 0.03), list(warmup = "zero")
)
add_case(
  mcmc_model(log_law, 2.75),
  {
    draw <- function() rlogis(length(init), 1)
    move <- if (length(init) > 0) mcmc_move(1, 2, draw, log_law) else mcmc_move(1, 2)
    has_odds(list(models[[1]], result), move, prior * mass(lower, upper))
  },
  list(lower = FROM, upper = c("Inf", "huge"), prior = POSITIVE, init = c(REAL, "empty", "vector"))
)
add_case(
  mcmc_move(1, 2, function() rlogis(1, 1), log_law),
  has_odds(stats::setNames(models, c(from, to)), result, 3),
  list(weight = POSITIVE, from = "text", to = "text")
)
add_case(
  print.mcmc_jump_fit(mcmc_jump(models, birth, n = 100)),
  any(grepl(signif(x$probability[[2]], 2), printed))
)

add_case(
  kernel_rw(3, steps = "t"), keeps_law(result, scale = scale, df = df),
  list(scale = POSITIVE, cov = POSITIVE, df = POSITIVE)
)
add_case(kernel_multiplicative(1), keeps_law(result, scale = scale), list(scale = POSITIVE))
add_case(
  kernel_componentwise(3, steps = "t"), keeps_law(result), list(scale = POSITIVE, df = POSITIVE)
)
add_case(kernel_slice(), keeps_law(result, width = width), list(width = POSITIVE))
add_case(
  kernel_nuts(), keeps_law(result, step_size = step_size),
  list(step_size = POSITIVE, metric = POSITIVE)
)
add_case(
  kernel_hmc(), keeps_law(result, step_size = step_size, jitter = jitter),
  list(step_size = POSITIVE, metric = POSITIVE, jitter = "zero")
)
add_case(kernel_mh(function(x) x + rnorm(1)), keeps_law(result))
add_case(kernel_independence(wide), keeps_law(result))
add_case(kernel_gibbs(x = function() rlogis(1, 1)), keeps_law(result))
add_case(kernel_cycle(x = walk, walk), keeps_law(result))
add_case(
  kernel_mixture(x = walk, walk, weights = c(1, 2)), keeps_law(result), list(weights = "with huge")
)
add_case(
  kernel_tempered(walk, c(1, 2)), keeps_law(result, temperatures = temperatures),
  list(temperatures = "with huge")
)

# A diagnostic takes any numbers, and is NA with a reason where it has no value.
add_inputs(
  series = c(sim_ar1(99, 0.5)$values),
  # The twins would overflow on huge numbers. A power of two changes no digit.
  unit_of = function(x) 2^ceiling(log2(max(abs(x), 1))),
  diagnoses = function(result, value, x, twin) {
    if (all(is.na(value))) {
      return(!is.null(attr(result, "reason")) && (NROW(x) < 8 || !isTRUE(all(abs(x) < 1e300))))
    }
    is_near(value, twin(x / unit_of(x)), 1e-9)
  }
)
ANY_NUMBERS <- list(x = setdiff(names(awkward_values(1:2)), c("NULL", "text", "with text", "list")))

add_case(
  chain_acf(series, 0), diagnoses(result, result[1], x, function(x) 1),
  c(ANY_NUMBERS, max_lag = "zero")
)
add_case(chain_ess(series), diagnoses(result, result, x, posterior::ess_bulk), ANY_NUMBERS)
add_case(chain_rhat(series), diagnoses(result, result, x, posterior::rhat), ANY_NUMBERS)
add_case(
  chain_mcse(series), diagnoses(result, result / unit_of(x), x, posterior::mcse_mean), ANY_NUMBERS
)
add_case(chain_summary(series), diagnoses(result, result$rhat, x, posterior::rhat), ANY_NUMBERS)
add_case(
  chain_interval(series),
  diagnoses(result, (result$lower + result$upper) / unit_of(x), x, function(x) 2 * mean(x)),
  ANY_NUMBERS
)
add_case(
  chain_burnin(series), diagnoses(result, result$z, x, function(x) chain_burnin(x)$z), ANY_NUMBERS
)
add_case(
  chain_plot(series, "trace"), findInterval(max(x[is.finite(x)]), par("usr")[3:4]) == 1,
  list(x = c("vector", "matrix", paste("with", c("NA", "NaN", "Inf", "negative", "huge"))))
)

add_inputs(frog = matrix(c(0.6, 0.8, 0.4, 0.2), 2), ruin = rbind(c(1, 0, 0), 1:3 / 6, c(0, 0, 1)))

add_case(markov_simulate(frog, 900, 1), is_near(mean(result == 1), 2 / 3, 0.015))
add_case(
  markov_distribution(frog, c(0.5, 0.5), c(1, 2)), is_near(result[, 1], 2 / 3 - (-0.2)^steps / 6),
  list(steps = "zero")
)
add_case(markov_stationary(frog), is_near(result, 2:1 / 3))
add_case(markov_classify(ruin), identical(unname(result$recurrent), c(TRUE, FALSE, TRUE)))
add_case(markov_absorption(ruin), is_near(result, c(1, 3) / 4))
add_case(markov_hitting(ruin), is_near(result$time, c(0, 1.5, 0)))
add_case(markov_reversible(frog), result, list(tol = POSITIVE))
add_case(
  markov_mixing(frog), is_near(result$curve$distance, 2 / 3 * 0.2^result$curve$step, 1e-15),
  list(steps = "zero")
)
add_case(markov_couple(frog, 5, c(1, 2)), is_near(result$curve$apart[2], 0.2, 0.013))
add_case(
  markov_metropolis(c(1, 2, 3)), is_near(drop(target %*% result), target),
  list(target = c(POSITIVE, "vector", "with huge"))
)
add_case(
  markov_fit(c(1, 2, 2, 1, 2, 1)),
  {
    seen <- factor(x, sort(unique(x)))
    counts <- table(seen[-length(x)], seen[-1]) + prior
    isTRUE(all.equal(c(result$estimate), c(counts / rowSums(counts))))
  },
  list(
    x = c("vector", setdiff(names(awkward_values(1:2)), names(AWKWARD))),
    prior = c("zero", "fraction")
  )
)
add_case(print.markov_fit(markov_fit(c(1, 2, 2, 2, 1))), any(grepl("0.667", printed)))
