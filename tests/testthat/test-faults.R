# Kinds of fault that users of other tools have met, each tried on every function that could have
# it. A kind that concerns one function is tested beside that function.

# Each gives draws, or an estimate of their mean, from a log density `g` on (0, 10).
FROM_DENSITY <- alist(
  draw_ars(g, n = 2000, lower = 0, upper = 10, engine = engine)$sample,
  draw_inverse(density = g, n = 2000, lower = 0, upper = 10, log = TRUE, engine = engine)$sample,
  draw_rejection(g, box, n = 2000, lower = 0, upper = 10, engine = engine)$sample,
  draw_sir(g, box, n = 2000, engine = engine)$sample,
  mc_draw(mc_dist_custom(log_density = g, lower = 0, upper = 10), 2000, engine = engine),
  mc_importance(identity, g, box, n = 4000, normalise = TRUE, engine = engine)$estimate,
  mc_reweight(10 * ppoints(2000), function(x) 0, g, engine = engine)$estimate,
  mcmc_sample(g, 3, chains = 1, n = 8000, lower = 0, upper = 10, engine = engine)$draws
)

from_density <- function(run, g, engine = "auto") {
  set.seed(1)
  eval(run, list(g = g, engine = engine, box = mc_dist("unif", 0, 10)))
}

KERNELS <- list(
  kernel_rw(4), kernel_rw(), kernel_multiplicative(), kernel_componentwise(), kernel_slice(),
  kernel_hmc(), kernel_nuts(), kernel_mh(function(p) p + 2 * rnorm(length(p))),
  kernel_independence(mc_dist("t", 2)), kernel_tempered(kernel_rw(), c(1, 2))
)

test_that("every flag of every function that translates is honoured, or the function falls back", {
  # The first of these arguments that R accepts.
  choices <- list(
    alist(x), alist(x, 2), alist(x, 2, 3), alist(x, 2, 0.5), alist(x, x^2),
    alist(diag(x) + 0.1), alist(diag(x) + 0.1, x)
  )
  in_r <- function(f, x) tryCatch(c(f(x)), error = function(e) NULL, warning = function(w) NULL)
  tried <- 0
  for (entry in Filter(function(entry) entry$is_pure, as.list(translation_table()))) {
    own <- get0(entry$name, globalenv(), "function") %||% identity
    defaults <- as.list(formals(args(own) %||% identity))
    defaults <- Filter(function(x) isTRUE(x) || isFALSE(x), defaults)
    for (flag in if (is.null(c(entry$handler, entry$rule))) NULL else names(defaults)) {
      functions <- lapply(choices, function(arguments) {
        if (flag == "na.rm") arguments[[1]] <- call("*", arguments[[1]], c(1, NA, 1))
        if (flag == "log.p" && startsWith(entry$name, "q")) arguments[[1]] <- quote(-x)
        function_of_x(as.call(c(as.name(entry$name), arguments, lapply(defaults[flag], `!`))))
      })
      f <- Find(function(f) holds_numbers(in_r(f, c(0.2, 0.5, 0.3))), functions)
      if (is.null(f)) next
      translated <- quietly(mc_translate(f, c(0.2, 0.5, 0.3)))
      elsewhere <- c(0.9, 0.1, 0.6)
      expect_equal(
        as.double(translated(elsewhere)), as.double(f(elsewhere)), label = deparse1(body(f))
      )
      tried <- tried + (translated$engine == "native")
    }
  }
  expect_gt(tried, 60)
})

test_that("a constant in the log density changes nothing, and no weight at all is an error", {
  # The mean of Gamma(3, 1) below 10. Every run is worth 1,000 independent draws or more.
  truth <- 3 * pgamma(10, 4) / pgamma(10, 3)
  for (run in FROM_DENSITY) {
    for (shift in c(-1e4, 1e4)) {
      found <- from_density(run, function(x) shift + 2 * log(x) - x)
      expect_true(is_near(mean(found), truth, sqrt(3 / 1000)), label = deparse1(run))
    }
    narrow <- suppressWarnings(from_density(run, function(x) if (abs(x - 3) < 0.2) 0 else -Inf))
    expect_lt(max(abs(narrow - 3)), 0.2, label = deparse1(run))
    expect_error(from_density(run, function(x) -Inf), class = "buffon_error", label = deparse1(run))
    expect_error(
      from_density(run, function(x) if (x > 4) Inf else 0), class = "buffon_error",
      label = deparse1(run)
    )
  }
})

test_that("a batch of callbacks never changes what a reduction means", {
  # On a vector of points min() would give one number for all, and so a flat or a wrong density.
  g <- function(x) log(x * min(10 - x, 10)) - x
  mean <- integrate(function(x) x^2 * (10 - x) * exp(-x), 0, 10)$value /
    integrate(function(x) x * (10 - x) * exp(-x), 0, 10)$value
  for (run in FROM_DENSITY) {
    expect_true(is_near(mean(from_density(run, g, "r")), mean, 0.04), label = deparse1(run))
  }
  set.seed(1)
  for (method in c(RANDOM_METHODS, "vegas")) {
    for (engine in c("native", "r")) {
      run <- function(f) mc_integrate(f, 0, 10, n = 2000, method = method, engine = engine)
      found <- suppressWarnings(run(function(x) x * min(10 - x, 10)), "buffon_heavy_tails")
      expect_true(is_near(found$estimate, 500 / 3, found$se), label = paste(method, engine))
      flat <- run(function(x) 1)
      expect_true(is_near(flat$estimate, 10, flat$se), label = paste(method, engine))
    }
  }
})

test_that("states with log weights -1400 and -1401 get the probabilities 0.73106 and 0.26894", {
  set.seed(1)
  weight <- function(k) if (k == 0) -1400 else -1401
  P <- markov_metropolis(c(-1400, -1401), log = TRUE) # nolint: object_name_linter.
  expect_equal(c(markov_stationary(P)), plogis(c(1, -1)))
  models <- list(mcmc_model(function() -1400), mcmc_model(function() -1401))
  coin <- mc_dist("bernoulli")
  shares <- c(
    mean(mcmc_sample(weight, 0, lower = 0, upper = 1, kernel = kernel_mh(function(k) 1 - k))$draws),
    mcmc_jump(models, mcmc_move(1, 2))$probability[[2]],
    mean(draw_rejection(weight, coin, n = 4000, lower = 0, upper = 1)$sample),
    mean(draw_sir(weight, coin, n = 4000)$sample),
    mc_importance(identity, weight, coin, normalise = TRUE)$estimate
  )
  expect_within_se(shares, plogis(-1), sqrt(1.1 * dlogis(1) / 4000))
})

test_that("a point keeps its names at every call, and a misspelt one is quoted", {
  runs <- c(
    lapply(KERNELS, function(kernel) {
      bquote(sample_briefly(g, c(mu = 1), n = 20, warmup = 20, kernel = .(kernel), engine = engine))
    }),
    lapply(c(RANDOM_METHODS, "vegas"), function(method) {
      bquote(mc_integrate(g, c(mu = 0), 1, n = 200, method = .(method), engine = engine))
    }),
    alist(
      mc_expect(g, named, n = 200, engine = engine), mc_gradient(g, c(mu = 1), engine = engine),
      mc_importance(g, g, named, n = 200, engine = engine),
      draw_rejection(g, named, n = 20, engine = engine),
      draw_sir(g, named, n = 20, engine = engine),
      mc_reweight(cbind(mu = 1:9), g, g, engine = engine), sim_sde(g, 0, c(mu = 0), engine = engine)
    )
  )
  run_on <- function(run, g, engine) {
    inputs <- list(g = g, engine = engine, named = mc_dist("product", mu = mc_dist("t", 3)))
    suppressWarnings(eval(run, inputs), classes = "buffon_warning")
  }
  strict <- function(p) if (identical(names(p), "mu")) -p[["mu"]]^2 else stop("no name")
  set.seed(1)
  for (run in runs) {
    expect_no_error(run_on(run, strict, "r"))
    expect_error(run_on(run, function(p) -p["mue"]^2, "auto"), "\"mue\"", class = "buffon_error")
  }
})

test_that("every kernel rejects NaN and notes it once, and stops at a NaN start or at Inf", {
  set.seed(1)
  for (kernel in KERNELS) {
    run <- function(target, init) mcmc_sample(target, init, kernel = kernel, n = 2000)
    # NaN on both sides, since a multiplicative walk never goes below 0.
    target <- function(s) log(s) - s + 0 * sqrt(6 - s)
    fit <- short_run(run(target, 1))
    expect_length(grep("NaN at", mc_check(fit)$message), 1)
    expect_gt(sum(fit$nan_proposals), 0)
    expect_within_se(mean(fit$draws), 2 * pgamma(6, 3) / pgamma(6, 2), chain_mcse(fit))
    expect_error(run(target, -1), "NaN at the start", class = "buffon_bad_start")
    expect_error(run(function(s) if (s > 1.2) Inf else -s^2, 1), class = "buffon_infinite_density")
  }
})

test_that("a plain density that is passed as a log ends, and the cause is named", {
  plain <- function(x) exp(-x^2 / 2)
  runs <- alist(
    draw_ars(plain, n = 9), draw_rejection(plain, mc_dist("norm"), n = 9),
    draw_inverse(density = plain, log = TRUE, n = 9), draw_sir(plain, mc_dist("norm"), n = 1000),
    mc_importance(identity, plain, mc_dist("norm"), normalise = TRUE),
    mc_importance(identity, plain, "laplace", init = 1), sample_briefly(plain, 0, n = 50)
  )
  set.seed(1)
  for (run in runs) {
    said <- tryCatch(is.null(eval(run)), buffon_error = identity, buffon_warning = identity)
    expect_match(toString(said), "a plain density", label = deparse1(run))
  }
})

test_that("a function that draws or sets the seed is never folded, and spoils no later draw", {
  set.seed(1)
  noisy <- function(x) runif(1)
  draws <- quietly(list(
    mc_integrate(noisy, 0, 1, n = 500, keep = TRUE)$values,
    mc_expect(noisy, mc_dist("norm"), n = 500, keep = TRUE)$values,
    mc_bootstrap(1:9, noisy, n = 500)$replicates,
    expect_check(sim_sde(noisy, 0, 0, steps = 1, paths = 500), "step_error")$end,
    mc_study(function() noisy(), n = 500)$results$estimate,
    mcmc_expect(sample_briefly(function(x) -x^2, 0, n = 125), noisy)$draws
  ))
  for (x in draws) expect_true(follows(c(x), qunif, 500))

  seeding <- function(x) {
    set.seed(1)
    -x^2 / 2
  }
  runs <- alist(
    sample_briefly(seeding, 0, chains = 1, n = 300, thin = 3, kernel = kernel_slice())$draws,
    draw_rejection(seeding, mc_dist("t", 3), n = 300)$sample, draw_ars(seeding, n = 300)$sample,
    mc_expect(seeding, mc_dist("norm"), n = 300, keep = TRUE)$points
  )
  for (run in runs) {
    first <- c(quietly(eval(run)))
    expect_true(follows(first, qnorm, 300), label = deparse1(run))
    expect_length(intersect(first, quietly(eval(run))), 0)
  }
})

# The sweep's valid calls that draw random numbers, as functions that give their results' numbers.
random_calls <- function() {
  calls <- lapply(stats::setNames(nm = getNamespaceExports("buffon")), function(name) {
    arguments <- case_arguments(case_of(name))
    function(seed = NULL) numbers_in(outcome_of_call(name, arguments, seed)$result)
  })
  # The first three draw only for the user's function, which here draws nothing.
  calls[c("mc_study", "mcmc_expect", "mcmc_continue")] <- NULL
  Filter(function(call) {
    call(1)
    !identical(runif(1), withr::with_seed(1, runif(1)))
  }, calls)
}

test_that("one seed gives one result, and no seed, another seed or another process another", {
  withr::local_pdf(NULL)
  calls <- random_calls()
  expect_gt(length(calls), 30)
  # A short discrete result may recur by chance, so five runs are only asked not all to agree.
  for (name in names(calls)) {
    call <- calls[[name]]
    expect_identical(call(-1), call(-1), label = name)
    expect_gt(length(unique(list(call(0), call(), call(), call(), call()))), 1, label = name)
    expect_gt(length(unique(lapply(c(0, -1, 1, 2^31 - 1, 1 - 2^31), call))), 1, label = name)
  }
})

test_that("the extreme seeds give sound streams under every kind of generator", {
  withr::local_preserve_seed()
  withr::defer(RNGkind("default"))
  for (kind in c("Mersenne-Twister", "L'Ecuyer-CMRG", "Wichmann-Hill", "Knuth-TAOCP-2002")) {
    for (seed in c(0, -1, 2^31 - 1, 1.5)) {
      set.seed(seed, kind)
      expect_true(follows(mc_draw(mc_dist("unif"), 1e4), qunif), label = paste(kind, seed))
    }
  }
})

# Work for two threads that grows with `k`: a moment's at 1, and minutes' at 1e4.
slow <- function(x) -x^2 / 2 + 1e-9 * sum(sin(x * 1:200))
THREADED <- alist(
  mc_integrate(slow, 0, 1, n = 4e4 * k)$estimate,
  mc_importance(identity, slow, mc_dist("t", 3), n = 4e4 * k)$estimate,
  draw_rejection(slow, mc_dist("t", 3), n = min(4e4 * k, 5e7))$count,
  mc_draw(mc_dist("gamma", if (k > 1) 1e6 else 2), 1e5, method = "sum")[1],
  mc_bootstrap(1:1000, mean, n = 2000 * k)$se,
  sample_briefly(slow, 0, n = 10, thin = 100 * k, warmup = 0, kernel = kernel_rw(2))$draws[40],
  sim_sde(slow, 0.1, 0, steps = 10 * k, paths = 1e4, time = 0.1, end_only = TRUE)$end[1],
  sim_buffon(1e6 * k)$estimate,
  sim_credit_loss(rep(1, 50 * k), 0.1, 1, n = 1e4)$mean,
  qmc_discrepancy(runif(100 * min(k, 1e4) + 2000))
)

test_that("after a threaded call, forked children neither hang nor repeat each other", {
  skip_on_os("windows")
  run_all <- function(i) vapply(THREADED, eval, 0, list(k = 1), environment())
  set.seed(1)
  found <- do.call(cbind, c(list(run_all()), parallel::mclapply(1:3, run_all, mc.cores = 2)))
  expect_true(is.double(found) && all(apply(found[, -1], 1, function(x) length(unique(x)) > 1)))
})

test_that("Ctrl-C ends every long computation within a second, and the next call works", {
  skip_unless_interruptible()
  serial <- alist(
    sim_ising(c(1000, 1000), 0.44, n = 1e5),
    sim_ising(c(1000, 1000), 0.5, n = 1e5, method = "wolff"),
    rng_period(rng_mwc(), "cycle", 1e15), mc_study(function() sum(runif(1e5)), n = 1e6),
    markov_distribution(diag(1500) / 2 + 1 / 3000, 1, 2^50 + 2^(0:49)),
    markov_couple(diag(2), 1e6, 1:2, replicates = 1e6),
    mc_bootstrap(1:99, sd, n = 1e7, engine = "r")
  )
  for (run in c(THREADED, serial)) {
    # Processor time, which a busy machine does not stretch. Two threads may use it twice as fast.
    started <- sum(proc.time()[1:2])
    system(sprintf("(sleep 0.3; kill -INT %d)", Sys.getpid()), wait = FALSE)
    is_stopped <- tryCatch(
      is.null(list(eval(run, list(k = 1e4)), Sys.sleep(30), stop("never interrupted"))),
      interrupt = function(condition) TRUE, buffon_interrupted = function(warning) TRUE
    )
    expect_true(is_stopped)
    expect_lt(sum(proc.time()[1:2]) - started, 2 * (0.3 + 1), label = deparse1(run))
    expect_identical(mc_integrate(function(x) 1, 0, 2)$estimate, 2)
  }
})
