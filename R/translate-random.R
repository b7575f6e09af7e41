# Random draws. They translate only in a function that is meant to draw, such as a proposal.

# R's functions that draw, whether or not they translate.
RANDOM_FUNCTIONS <- c(
  "runif", "rnorm", "rexp", "rgamma", "rbeta", "rbinom", "rpois", "rchisq", "rlnorm", "rt",
  "rcauchy", "rf", "rgeom", "rhyper", "rlogis", "rmultinom", "rnbinom", "rweibull", "rWishart",
  "sample", "sample.int", "set.seed"
)

check_may_draw <- function() {
  if (!builder$random) refuse("draws random numbers", is_final = TRUE)
  note_effect()
}

emit_draw <- function(n, operation, a, b = 0) {
  check_may_draw()
  count <- if (size_of(n) == 1) trunc(static_option(n)) else size_of(fix_length(n))
  parameters <- lapply(list(a, b), function(x) recycle(fix_length(check_numeric(x)), count))
  if (count == 0) double() else emit(operation, count, parameters)
}

lower_sample_int <- function(n, size = n, replace = FALSE, prob = NULL) {
  check_may_draw()
  prob <- fix_length(check_numeric(prob))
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
  x <- fix_length(check_numeric(x))
  is_count <- size_of(x) == 1 && static_option(x) >= 1
  n <- if (is_count) x else size_of(x)
  positions <- lower_sample_int(n, if (missing(size)) n else size, replace, prob)
  if (is_count) positions else lower_subset(x, positions)
}

random_table <- function() {
  base <- list(sample = lower_sample, sample.int = lower_sample_int)
  rlnorm <- function(n, meanlog = 0, sdlog = 1) {
    operate("exp", emit_draw(n, "rnorm", meanlog, sdlog))
  }
  part <- lapply(list(base = base, stats = list(rlnorm = rlnorm)), lapply, handled, is_pure = FALSE)
  add_families(part, "r", emit_draw, "n", drop = "ncp")
}
