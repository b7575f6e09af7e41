# Compares the translation of one random function with R.

# Adds an error of a few ulp to each function in `f` that the engine need not round as R does. If
# that changes R's own result, `f` is too ill-conditioned there to test the engine.
with_roundoff <- function(f) {
  inexact <- c(
    "exp", "expm1", "log", "log1p", "sin", "cos", "^", "sum", "prod", "mean", "var", "sd", "cumsum",
    "cumprod", "%*%", "crossprod", "tcrossprod",
    "rowSums", "solve", "backsolve", "chol", "det", "mahalanobis", "lgamma", "digamma", "trigamma",
    "lbeta", "lchoose", "seq",
    grep(
      "^[dpq](norm|lnorm|exp|gamma|beta|chisq|t|cauchy|logis|weibull|unif|binom|pois|nbinom|geom)$",
      ls(asNamespace("stats")), value = TRUE
    )
  )
  jittered <- lapply(mget(inexact, environment(f), inherits = TRUE), function(exact) {
    function(...) {
      value <- exact(...)
      value * (1 + sample(-8:8, length(value), replace = TRUE) * .Machine$double.eps)
    }
  })
  `environment<-`(f, list2env(jittered, parent = environment(f)))
}

# Works around faults of R in `f`. In R 4.2, pbeta() can be 0 at 1 for an infinite shape, and
# dnbinom() is accurate to only nine digits for a huge size. On Windows, sin() and cos() are loose.
with_r_fixed <- function(f) {
  pbeta <- function(q, ...) {
    if (isTRUE(q >= 1) && !anyNA(c(...))) {
      stats::punif(1, log.p = ...length() > 2)
    } else {
      stats::pbeta(q, ...)
    }
  }
  dnbinom <- function(x, size, prob, mu, log = FALSE) {
    if (missing(mu)) {
      return(stats::dnbinom(x, size, prob, log = log))
    }
    if (!isTRUE(size > 1e8 && size < Inf)) {
      return(stats::dnbinom(x, size, mu = mu))
    }
    prod((size + seq_len(x) - 1) / (size + mu) * mu / seq_len(x)) * exp(-size * log1p(mu / size))
  }
  fixed <- list(pbeta = pbeta, dnbinom = dnbinom, sin = exact_sin, cos = exact_cos)
  `environment<-`(f, list2env(fixed, parent = environment(f)))
}

# R's value, or NULL at an error.
value_in_r <- function(f, x) {
  tryCatch(as.double(suppressWarnings(f(x))), error = function(error) NULL)
}

is_same <- function(ours, theirs, tolerance = 1e-9) {
  !is.null(ours) && !is.null(theirs) &&
    isTRUE(all(agree(ours, theirs, tolerance * max(1, abs(theirs), na.rm = TRUE))))
}

is_ill_conditioned <- function(f, x, expected) {
  noisy <- with_roundoff(f)
  is_unmoved <- function(value) identical(value, expected) || is_same(value, expected, 1e-11)
  !all(replicate(20, is_unmoved(value_in_r(noisy, x))))
}

# Classifies one native value. `ours` is NULL if the program trapped.
judge_value <- function(f, x, ours, expected) {
  if (is.null(ours)) {
    if (is.null(expected)) "agreed" else "left to R"
  } else if (is_same(ours, expected)) {
    "agreed"
  } else if (is_same(ours, value_in_r(with_r_fixed(f), x))) {
    "R is wrong"
  } else if (is_ill_conditioned(f, x, expected)) {
    "ill-conditioned"
  } else {
    "WRONG"
  }
}

judge_gradient <- function(f, x, ours, value) {
  differences <- function(step) {
    tryCatch(suppressWarnings(numeric_gradient(f, x, step)), error = function(error) NaN)
  }
  is_near <- function(a, b, tolerance) {
    isTRUE(all(abs(a - b) <= tolerance * max(1, abs(value), abs(b))))
  }
  coarse <- differences(1e-4)
  if (is_near(ours, coarse, 1e-6)) {
    return("agreed")
  }
  # Finite differences are a valid reference only where they do not depend on the step.
  is_smooth <- is_near(differences(1e-5), coarse, 1e-7) && is_near(differences(1e-6), coarse, 1e-7)
  if (is_smooth && !is_ill_conditioned(f, x, value)) "WRONG" else "not smooth"
}

# These functions have kinks. At a tie, the derivative of the branch taken may differ from the
# finite difference.
KINKED <- c(
  "abs", "max", "min", "pmax", "pmin", "median", "sort", "which.max", "floor", "round", "sign",
  "%%", "sd", "sqrt", "<", ">", "<=", "helper", "dunif", "punif", "is.na", "is.finite"
)

# A named vector of outcomes for the function of one seed.
differential_outcomes <- function(seed, make = random_function) {
  f <- make(seed)
  ordinary <- matrix(rnorm(12, sd = 1.5), 4)
  plain_edges <- matrix(sample(c(0, 0, 1, -1, 2, 0.5), 6, replace = TRUE), 2)
  extreme_edges <- matrix(
    sample(c(0, -0, 1, 0.3, -2, Inf, -Inf, NaN, NA, 1e-310, 1e10, -750), 9, replace = TRUE), 3
  )
  points <- rbind(ordinary, plain_edges, extreme_edges)
  expected <- lapply(seq_len(nrow(points)), function(i) value_in_r(f, points[i, ]))
  works <- which(lengths(expected[1:4]) == 1)
  if (length(works) == 0) {
    return(c("function" = "fails in R"))
  }
  fn <- new_user_function(f, points[works[1], ], "native", "f", 1L)
  bind_call(fn, fn$example, list(), NULL)
  if (!is.null(try_translation(fn))) {
    return(c("function" = "not translated"))
  }
  fn$engine <- "native"
  natively <- function(code) tryCatch(as.vector(code), buffon_trap = function(trap) NULL)

  singly <- lapply(
    seq_len(nrow(points)), function(i) natively(cpp_evaluate(fn, matrix(points[i, ])))
  )
  runs <- which(lengths(singly) == 1)
  batch <- natively(cpp_evaluate_batch(fn, points[runs, , drop = FALSE]))
  judge <- function(i, ours) judge_value(f, points[i, ], ours, expected[[i]])
  is_finite <- vapply(expected, function(value) isTRUE(is.finite(value)), NA)
  differentiated <- intersect(
    c(1:2, if (!any(all.names(body(f)) %in% KINKED)) 5), intersect(runs, which(is_finite))
  )
  outcomes <- list(
    "function" = "translated",
    value = unlist(Map(judge, seq_along(singly), singly)),
    batch = vapply(seq_along(runs), function(k) judge(runs[k], batch[k]), ""),
    gradient = vapply(differentiated, function(i) {
      gradient <- function(x) natively(second_gradient(fn, x))
      outcome <- judge_gradient(f, points[i, ], gradient(points[i, ]), expected[[i]])
      # Finite differences miss an oscillation such as sin(1e19 * x), whose derivative changes at
      # every ulp.
      oscillates <- function() {
        !identical(signif(gradient(points[i, ] * (1 + 1e-13)), 3), signif(gradient(points[i, ]), 3))
      }
      if (outcome == "WRONG" && oscillates()) "not smooth" else outcome
    }, "")
  )
  structure(
    unlist(outcomes, use.names = FALSE), names = rep(names(outcomes), lengths(outcomes)),
    points = points
  )
}

# The seeds cycle through the SIMD paths.
differential_run <- function(seeds, make = random_function) {
  paths <- cpp_simd_paths()
  lapply(stats::setNames(nm = seeds), function(seed) {
    withr::with_envvar(
      c(BUFFON_SIMD = paths[seed %% length(paths) + 1]), differential_outcomes(seed, make)
    )
  })
}
