planned <- function(f, example) cpp_planned_operations(native_function(f, example)$program)
keeps_loop <- function(f, example) "not_equal" %in% planned(f, example)

test_that("random loops agree with R, whether or not they become vectors", {
  seeds <- 1:120
  outcomes <- differential_run(seeds, random_loop)
  expect_identical(names(Filter(function(outcome) "WRONG" %in% outcome, outcomes)), character())
  all <- unlist(unname(outcomes))
  expect_gt(mean(all[names(all) == "value"] == "agreed"), 0.9)
  expect_gt(mean(all[names(all) == "gradient"] == "agreed"), 0.8)
})

test_that("a loop with independent iterations becomes vectors", {
  y <- sin(1:40)
  group <- rep_len(1:3, 40)
  design <- matrix(cos(1:120), 40)
  loops <- list(
    function(x) {
      total <- 0
      for (i in 2:40) total <- total + dnorm(y[i], x[group[i]] * y[i - 1], exp(x[3]), log = TRUE)
      total
    },
    function(x) {
      mean <- terms <- numeric(40)
      for (i in 40:1) {
        mean[i] <- sum(design[i, ] * x)
        if (mean[i] > y[i]) terms[i] <- (mean[i] - y[i])^3.5 else if (i > 1) terms[i] <- y[i - 1]
      }
      sum(terms) + mean[7] * i
    },
    function(x) {
      total <- 0
      for (t in 4:40) {
        mean <- 0
        for (k in 1:3) mean <- mean + x[k] * y[t - k]
        if (mean > 100) stop("far out")
        total <- total - (y[t] - mean)^2
      }
      total
    }
  )
  for (f in loops) {
    expect_false(keeps_loop(f, c(0.3, -0.2, 0.1)))
    on_every_path(expect_translates(f, c(0.3, -0.2, 0.1)))
  }
  expect_error(mc_translate(loops[[3]], c(0, 0, 0))(c(1e4, 0, 0)), "far out")
})

test_that("a loop whose iterations depend on each other stays a loop", {
  y <- sin(1:40)
  for (statement in alist(
    s <- s / 2 + x * y[i], v[i] <- v[i - 1] * x, v[1 + i %% 2] <- x * y[i], s <- s + sin(s * x),
    if (y[i] > x) break else s <- s + x
  )) {
    f <- function_of_x(bquote({
      s <- 1
      v <- y
      for (i in 2:40) .(statement)
      s + sum(v)
    }))
    expect_true(keeps_loop(f, 0.5), label = deparse(statement))
    expect_translates(f, 0.5)
  }
})

test_that("a common subexpression is computed once, and not across a change", {
  f <- function(x) exp(x[1] * x[2]) / (1 + exp(x[1] * x[2]))
  expect_identical(sum(planned(f, c(1, 2)) == "exp"), 1L)
  expect_each_translates(
    c(0.5, -1),
    exp(x[1] * x[2]) / (1 + exp(x[1] * x[2])),
    (if (x[1] > 0.6) sin(x[2]) else 0) + sin(x[2]),
    {
      s <- x[1]
      before <- sin(s)
      while (s < 3) s <- s + 1 + sin(s)^2
      before + sin(s)
    }
  )
})

test_that("what a loop cannot change is computed before it, unless it could fail needlessly", {
  f <- function(x) {
    s <- 0
    for (i in 1:5) s <- sin(s) + lgamma(x)
    s
  }
  operations <- planned(f, 2)
  expect_lt(match("lgamma", operations), match("label", operations))
  g <- function(x) {
    s <- 0
    covariance <- matrix(c(x, 1, 1, x), 2)
    for (i in 1:5) if (x > i) s <- s + chol(covariance)[2, 2]
    s
  }
  expect_translates(g, 3.5, rbind(3.5, -1, 0.5))
})

test_that("summed logarithms become logarithms of products, and stay accurate in edge cases", {
  set.seed(1)
  sum_of <- function(logarithm, data) {
    f <- function(x) sum(2 * logarithm(x * data) - x)
    expect_match(toString(planned(f, 1)), "pooled_log")
    on_every_path(suppressWarnings(expect_equal(
      c(cpp_evaluate(native_function(f, 1), matrix(1))), f(1),
      tolerance = 1e-14
    )))
  }
  ordinary <- rexp(1500)
  for (data in list(
    ordinary, exp(runif(1500, -700, 0)), exp(runif(1500, 0, 700)), replace(ordinary, 70, Inf),
    replace(ordinary, c(70, 78), -2), replace(ordinary, 70, 0), replace(ordinary, 70, NA)
  )) {
    sum_of(log, data)
    sum_of(log1p, data)
  }
  tiny <- 1e-20 * ordinary
  on_every_path(expect_equal(mc_translate(function(x) sum(log1p(x * tiny)), 1)(1) / sum(tiny), 1))
  expect_translates(function(x) sum(x[1] * ordinary - log1p(exp(x[2] * ordinary))), c(0.5, 1))

  for (body in alist(sum(ordinary * log(x + ordinary)), sum(log(x + ordinary)^2))) {
    expect_no_match(toString(planned(function_of_x(body), 1)), "pooled")
  }
})

test_that("rounding or indexing by the argument counts as a step, and a logical test does not", {
  y <- c(0.5, 1, 2)
  has_steps <- function(body) native_function(function_of_x(body), 1.5)$has_steps
  for (body in alist(floor(x), ceiling(x), trunc(x), round(x), sign(x), x %/% 2, y[x])) {
    expect_true(has_steps(body), label = deparse(body))
  }
  for (body in alist(x * (x > 1), x + is.na(x), x + is.nan(x), x %% 2, x * floor(y[1]))) {
    expect_false(has_steps(body), label = deparse(body))
  }
})

test_that("a long likelihood gives the same digits on any number of threads", {
  set.seed(1)
  design <- matrix(rnorm(5 * 30001), ncol = 5)
  y <- rbinom(30001, 1, 0.5)
  f <- function(b) {
    eta <- drop(design %*% b)
    sum(y * eta - log1p(exp(eta)))
  }
  b <- rep(0.01, 5)
  expect_equal(mc_translate(f, b)(b), f(b), tolerance = 1e-13)
  expect_equal(mc_gradient(f, b), drop(crossprod(design, y - plogis(design %*% b))))
  for (kernel in list(kernel_rw(0.01), kernel_hmc(0.005, steps = 2))) {
    run <- function(threads) {
      set.seed(2)
      sample_briefly(f, b, n = 20, chains = 1, warmup = 0, kernel = kernel, threads = threads)
    }
    one <- run(1)
    expect_gt(one$acceptance, 0)
    expect_identical(run(2)[c("draws", "log_density")], one[c("draws", "log_density")])
  }
})

test_that("block updates skip unchanged terms, and still record the density of each draw", {
  set.seed(1)
  y <- rnorm(400)
  z <- rexp(400)
  f <- function(p) {
    fitted <- cumsum(p[1] * z) / 400
    sum(dnorm(y, fitted, exp(p[2]), log = TRUE)) + sum(dexp(z, exp(p[3]), log = TRUE)) +
      if (p[3] > 0) sum(sin(p[1] * y)) / 100 else 0
  }
  fit <- sample_briefly(
    f, c(0, 0, 0), n = 200, chains = 1, warmup = 50, kernel = kernel_componentwise()
  )
  expect_equal(c(fit$log_density), unname(apply(fit$draws[, 1, ], 1, f)), tolerance = 1e-12)
  expect_gt(min(apply(fit$draws, 3, function(draws) length(unique(draws)))), 20)
})
