# The sweep's cases for the notes' functions, generators and models. See helper-awkward.R.

add_inputs(
  is_normal = function(x, mean, sd) follows(x, function(p) qnorm(p, mean, max(sd, 1e-300))),
  # `step` gives a chain's next state from R's own generator, as it stood before the call.
  replays = function(x, x0, step) {
    set.seed(1)
    is_near(x, Reduce(function(x, i) step(x), x[-1], x0, accumulate = TRUE))
  }
)

add_case(
  buf(2000, 4, 2, plot = FALSE),
  {
    set.seed(1)
    is_near(result, 2 * l / d / mean(runif(n, 0, d / 2) < l / 2 * cos(runif(n, 0, pi / 2))))
  },
  list(d = POSITIVE, l = POSITIVE)
)
add_case(rejsim(400), follows(result$sample, function(p) qgamma(p * pgamma(1, 3), 3), n))
add_case(
  bvnsim(400, c(1, 2), c(3, 4), 0.5), is_normal(result[, 2], m[2], s[2]),
  list(m = c("with negative", "with huge"), s = "with huge", r = "zero")
)
add_case(impsamp(400), is_near(result$tn, 0.147584, sqrt(9.5525e-5 / n)))
add_case(
  SMC(20, 0.3, 1),
  replays(result, x0, function(x) {
    move <- c(1, 0, -1)[rmultinom(1, 1, c(p, 1 - 2 * p, p)) == 1]
    if (x == 0) move else x * (move == 0)
  }),
  list(p = "zero", x0 = "zero")
)
add_case(
  bivngibbs(0.5, 2000), is_near(crossprod(result) / n, c(1, rho, rho, 1), 0.035), list(rho = "zero")
)
add_case(
  indsamp(20, 1),
  replays(result$x, x0, function(x) {
    y <- rexp(1)
    if (log(runif(1)) < 3 * log((1 + x) / (1 + y)) + y - x) y else x
  }),
  list(x0 = NOT_NEGATIVE)
)
add_case(
  rwmh(20, 1, 3),
  replays(result$x, x0, function(x) {
    y <- x + s * rnorm(1)
    if (log(runif(1)) < (x - y) * (x + y) / 2) y else x
  }),
  list(x0 = REAL, s = POSITIVE)
)

add_inputs(
  lcg = rng_lcg(5, 3, 17, 7),
  # Each output follows by `rule` from all those before it.
  recurs = function(rng, start, rule) {
    x <- c(start, rng_next(rng, 12, raw = TRUE))
    all(vapply(max(length(start), 6):(length(x) - 1), function(i) x[i + 1] == rule(x[i:1]), NA))
  }
)

add_case(
  rng_lcg(5, 3, 17, 7), rng_next(result, raw = TRUE) == (a * seed + c) %% m,
  list(c = "zero", seed = "zero")
)
add_case(
  rng_quadratic(2, 5, 3, 17, 7), rng_next(result, raw = TRUE) == (a * seed^2 + b * seed + c) %% m,
  list(a = "zero", b = "zero", c = "zero", seed = "zero")
)
add_case(
  rng_shift_register(5, 2, 1), recurs(result, NULL, function(x) xor(x[p], x[q])),
  list(seed = "zero")
)
add_case(
  rng_fibonacci(5, 2, 64), recurs(result, NULL, function(x) (x[p] + x[q]) %% m), list(seed = "zero")
)
add_case(
  rng_mwc(6, 10, 4, 2), rng_next(result, raw = TRUE) == (a * seed + carry) %% base,
  list(seed = "zero", carry = "zero")
)
# The first outputs of MT19937's reference code.
add_case(
  rng_mt(), rng_next(result, raw = TRUE) == if (seed == 0) 2357136044 else 3499211612,
  list(seed = "zero")
)
add_case(rng_combine(one = lcg, lcg), is_near(rng_next(result), 8 / 17))
add_case(
  rng_next(lcg, 3), length(result) == n && all(result == head(c(4, 6, 16), n) / 17),
  list(n = "zero")
)
add_case(rng_period(lcg), result$period == 16)
add_case(rng_spectral(rng_lcg(65539, 0, 2^31), c(2, 3)), result$planes[2] == 15)
add_case(
  rng_test(ppoints(20)^2, tests = "ks"), is_near(result$statistic, ks.test(x, "punif")$statistic)
)
add_case(plot.rng_generator(lcg, n = 3), is_near(result[, 1], c(4, 6, 16) / 17))

add_inputs(
  motion = sim_brownian(4, paths = 400),
  ising_energy = function(beta, coupling, field) {
    spins <- as.matrix(expand.grid(rep(list(c(-1, 1)), 4)))
    energy <- -coupling * rowSums(spins * spins[, c(2:4, 1)]) - field * rowSums(spins)
    weighted.mean(energy, exp(beta * (min(energy) - energy))) / 4
  }
)

add_case(
  sim_buffon(2000, 4, 2), is_near(result$crossings, 2 * l / (pi * d), 0.011),
  list(d = POSITIVE, l = "fraction")
)
add_case(plot.sim_buffon(sim_buffon(100), "running"), findInterval(pi, par("usr")[3:4]) == 1)
add_case(
  sim_ar1(1, 0.5, init = 1, paths = 400),
  if (is.null(init)) {
    is_normal(result$end, mean, sd / sqrt(1 - rho^2))
  } else {
    is_normal(result$end, mean + rho * (init - mean), sd)
  },
  list(rho = REAL, sd = NOT_NEGATIVE, mean = REAL, init = REAL)
)
add_case(
  sim_random_walk(4, 0.25, paths = 400),
  is_near(mean(result$end), init + 4 * (up - down), 0.1),
  list(up = "zero", down = "zero", init = REAL)
)
add_case(
  sim_brownian(4, paths = 400),
  if (is.null(end)) {
    is_normal(as.matrix(result$end)[, 1], init[1] + drift * time, sd * sqrt(time))
  } else {
    all(result$end == end)
  },
  list(time = POSITIVE, init = c(REAL, "vector"), end = REAL, drift = REAL, sd = NOT_NEGATIVE)
)
add_case(sim_refine(motion), is_normal(result$values[2, ], 0, sqrt(1 / 8)))
add_case(
  sim_sde(1, 2, 1, steps = 4, paths = 400),
  is_normal(cbind(result$end)[, 1], init[1] + drift * time, abs(diffusion) * sqrt(time)),
  list(
    drift = REAL, diffusion = REAL, init = c(REAL, "vector"), time = POSITIVE,
    lower = c("-Inf", REAL), upper = UP_TO
  )
)
add_case(plot.sim_paths(motion), findInterval(x$end[20], par("usr")[3:4]) == 1)
add_case(
  sim_credit_loss(c(1, 2), 0.3, n = 2000),
  is_near(result$mean, sum(exposure * prob), result$mean_se) && identical(result$risk$level, level),
  list(
    exposure = c("fraction", "vector"), loadings = c("zero", "negative", "fraction", "matrix"),
    level = "vector"
  )
)
add_case(
  sim_ising(4, 0.2, n = 4000, warmup = 10),
  is_near(mean(result$energy), ising_energy(beta, coupling, field), 0.03 * max(abs(coupling), 1)),
  list(beta = NOT_NEGATIVE, coupling = REAL, field = REAL, warmup = "zero")
)
