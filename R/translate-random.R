# Random draws. They translate only in a function that is meant to draw, such as a proposal.

RANDOM_LAWS <- c("runif", "rnorm", "rexp", "rgamma", "rbeta", "rbinom", "rpois")

# Those that translate and those that do not.
RANDOM_FUNCTIONS <- c(
  RANDOM_LAWS, "sample", "sample.int", "set.seed", "rchisq", "rlnorm", "rt", "rcauchy", "rf",
  "rgeom", "rhyper", "rlogis", "rmultinom", "rnbinom", "rweibull", "rWishart"
)

check_may_draw <- function() {
  if (!builder$random) refuse("draws random numbers", is_final = TRUE)
  note_hazard()
}

emit_draw <- function(law, n, a, b = 0) {
  check_may_draw()
  count <- if (size_of(n) == 1) trunc(static_option(n)) else size_of(settle(n))
  parameters <- lapply(list(a, b), function(x) recycle(settle(check_numeric(x)), count))
  if (count == 0) double() else emit(law, count, parameters)
}

lower_sample_int <- function(n, size = n, replace = FALSE, prob = NULL) {
  check_may_draw()
  prob <- settle(check_numeric(prob))
  replace <- static_flag(replace)
  fits <- static_option(n) >= 1 && (replace || static_option(size) <= n) &&
    size_of(prob) %in% c(0, n)
  if (!isTRUE(fits)) emit_trap("asks for an impossible sample")
  if (static_option(size) == 0) {
    return(integer())
  }
  operation <- if (is.null(prob)) "sample" else "weighted_sample"
  result <- emit(operation, size, if (!is.null(prob)) list(prob), c(n, replace), "integer")
  result$range <- c(1, n)
  result
}

lower_sample <- function(x, size, replace = FALSE, prob = NULL) {
  x <- settle(check_numeric(x))
  is_count <- size_of(x) == 1 && static_option(x) >= 1
  n <- if (is_count) x else size_of(x)
  positions <- lower_sample_int(n, if (missing(size)) n else size, replace, prob)
  if (is_count) positions else lower_subset(x, positions)
}

random_table <- function() {
  stats <- list(
    runif = function(n, min = 0, max = 1) emit_draw("runif", n, min, max),
    rnorm = function(n, mean = 0, sd = 1) emit_draw("rnorm", n, mean, sd),
    rlnorm = function(n, meanlog = 0, sdlog = 1) {
      operate("exp", emit_draw("rnorm", n, meanlog, sdlog))
    },
    rexp = function(n, rate = 1) emit_draw("rexp", n, rate),
    rgamma = function(n, shape, rate = 1, scale = reciprocal(rate)) {
      emit_draw("rgamma", n, shape, scale)
    },
    rchisq = function(n, df) emit_draw("rgamma", n, half(df), 2),
    rbeta = function(n, shape1, shape2) emit_draw("rbeta", n, shape1, shape2),
    rbinom = function(n, size, prob) emit_draw("rbinom", n, size, prob),
    rpois = function(n, lambda) emit_draw("rpois", n, lambda)
  )
  list(
    base = lapply(
      list(sample = lower_sample, sample.int = lower_sample_int), handled, is_pure = FALSE
    ),
    stats = lapply(stats, handled, is_pure = FALSE)
  )
}
