# Time to a relative error of 1e-3 on Genz's six families, beside cubature's vegas and hcubature
# with vectorised integrands. One thread, and translation is in the time.

source("inst/bench/harness.R")

stopifnot(has_peer("cubature"))
dimensions <- c(5, 10)
tolerance <- 1e-3
peer_budget <- 1e7

# Each gives the integrand for one point and for a matrix with a column for each, and the integral.
families <- list(
  oscillatory = function(a, w) {
    list(
      one = function(x) cos(2 * pi * w[1] + sum(a * x)),
      many = function(x) cos(2 * pi * w[1] + a %*% x),
      truth = cos(2 * pi * w[1] + sum(a) / 2) * prod(2 * sin(a / 2) / a)
    )
  },
  "product peak" = function(a, w) {
    list(
      one = function(x) 1 / prod(a^-2 + (x - w)^2),
      many = function(x) {
        product <- 1
        for (j in seq_along(a)) product <- product * (a[j]^-2 + (x[j, ] - w[j])^2)
        1 / product
      },
      truth = prod(a * (atan(a * (1 - w)) + atan(a * w)))
    )
  },
  "corner peak" = function(a, w) {
    d <- length(a)
    # From y^-(d + 1) = the integral of t^d exp(-t y) / d!.
    along <- function(t) exp(-t) * vapply(t, function(t) prod(-expm1(-a * t) / a), 0)
    list(
      one = function(x) (1 + sum(a * x))^-(d + 1), many = function(x) (1 + a %*% x)^-(d + 1),
      truth = integrate(along, 0, Inf, rel.tol = 1e-10)$value / factorial(d)
    )
  },
  gaussian = function(a, w) {
    list(
      one = function(x) exp(-sum(a^2 * (x - w)^2)), many = function(x) exp(-a^2 %*% (x - w)^2),
      truth = prod(sqrt(pi) / a * (pnorm(sqrt(2) * a * (1 - w)) - pnorm(-sqrt(2) * a * w)))
    )
  },
  continuous = function(a, w) {
    list(
      one = function(x) exp(-sum(a * abs(x - w))), many = function(x) exp(-a %*% abs(x - w)),
      truth = prod((2 - exp(-a * w) - exp(-a * (1 - w))) / a)
    )
  },
  discontinuous = function(a, w) {
    list(
      one = function(x) if (x[1] > w[1] || x[2] > w[2]) 0 else exp(sum(a * x)),
      many = function(x) (x[1, ] <= w[1] & x[2, ] <= w[2]) * exp(a %*% x),
      truth = prod(expm1(a * c(w[1:2], rep(1, length(a) - 2))) / a)
    )
  }
)

# The sum of the coefficients sets how hard a family is.
difficulty <- c(9, 7.25, 1.85, 7.03, 20.4, 4.3)

contenders <- function(case, d) {
  ours <- function(method, n) {
    function() {
      found <- mc_integrate(
        case$one, rep(0, d), 1,
        n = n, method = method, rel_tol = tolerance
      )
      c(found$estimate, diff(confint(found)[1, ]) / 2)
    }
  }
  many <- function(x) matrix(case$many(matrix(x, d)), 1)
  list(
    sobol = ours("sobol", 8192), vegas = ours("vegas", 8192), "vegas from 1e5" = ours("vegas", 1e5),
    "cubature vegas" = function() {
      found <- cubature::vegas(
        many,
        lowerLimit = rep(0, d), upperLimit = rep(1, d), relTol = tolerance, absTol = 0,
        maxEval = peer_budget, nVec = 1024L
      )
      c(found$integral, found$error)
    },
    hcubature = function() {
      found <- cubature::hcubature(
        many, rep(0, d), rep(1, d),
        tol = tolerance, maxEval = peer_budget, vectorInterface = TRUE
      )
      c(found$integral, found$error)
    }
  )
}

# Milliseconds and the root mean square of the true relative error. A star marks a contender whose
# own error was still too large when its budget ran out, so that its time is a lower bound.
measure <- function(case, d, label) {
  errors <- list()
  unfinished <- character()
  times <- race(contenders(case, d), rounds = 3, function(found, name) {
    errors[[name]] <<- c(errors[[name]], found[[1]] / case$truth - 1)
    if (found[[2]] > 1.001 * tolerance * abs(found[[1]])) unfinished <<- c(unfinished, name)
    if (!grepl("cubature", name)) stopifnot(abs(found[[1]] - case$truth) < 3 * found[[2]])
  })
  times <- apply(times, 2, median)
  cells <- sprintf(
    "%s%s (%.0e)", trimws(format_figure(1e3 * times)),
    ifelse(names(times) %in% unfinished, "\\*", ""),
    vapply(errors, function(error) sqrt(mean(error^2)), 0)
  )
  add_row(label, d, cells)
  times
}

Sys.setenv(CUBACORES = 0)
times <- do.call(rbind, lapply(dimensions, function(d) {
  t(vapply(seq_along(families), function(k) {
    set.seed(100 * d + k)
    a <- runif(d)
    measure(families[[k]](a * difficulty[k] / sum(a), runif(d)), d, names(families)[k])
  }, numeric(5)))
}))
for (peer in colnames(times)[4:5]) {
  ratios <- exp(colMeans(log(times[, peer] / times[, 1:3])))
  add_row(
    paste("times as fast as", peer), "", sprintf(ifelse(ratios < 1, "**%.2g**", "%.2g"), ratios),
    "", ""
  )
}
publish("genz", c("family", "d", colnames(times)))
