# The cases of the self-test, in the order in which it reads them. This sees the tests' helpers.

packed <- function(...) {
  unlist(lapply(list(...), function(x) {
    if (is.character(x)) x <- utf8ToInt(x)
    c(length(x), as.double(x))
  }))
}

packed_program <- function(program) {
  c(
    packed(program$output, program$sizes), do.call(packed, program$constants),
    packed(program$results),
    unlist(Map(packed, program$operations, program$operands, program$settings), use.names = FALSE)
  )
}

packed_function <- function(f, example) packed_program(native_function(f, example)$program)

# A function of one number, within some ulp of R's, or of `floor` where its value is smaller.
elementary_case <- function(code, ulps = 2, x = numbers_of_every_size(), floor = 0) {
  f <- function_of_x(code, globalenv())
  values <- suppressWarnings(eval(code, list(x = x, sin = exact_sin, cos = exact_cos)))
  ulp <- 2^pmax(floor(log2(pmax(abs(values), floor))) - 52, -1074)
  tolerances <- ifelse(ulp < Inf, ulps * ulp, 0)
  c(packed(deparse(code)), packed_function(f, 1), packed(x, values, tolerances, NULL))
}

numbers_of_every_size <- function() {
  c(
    0, 1, -1, Inf, -Inf, NaN, NA, 5e-324, runif(500, -1, 2), runif(500, -750, 750),
    1:100 * (pi / 2), sample(c(-1, 1), 500, TRUE) * 2^runif(500, -1074, 1024)
  )
}

OWN_FUNCTIONS <- alist(
  exp(x), log(x), log1p(x), expm1(x), sin(x), cos(x), x^1.7, 1.7^x, x^-7, x^300
)
EXACT_FUNCTIONS <- alist(sqrt(x), round(x), floor(x), ceiling(x), trunc(x), x * 0.1 - x / 10)
WHOLE_POWERS <- alist(x^5, x^10, 3^abs(x))
LIBRARY_FUNCTIONS <- alist(
  tan(x), asin(x), acos(x), atan(x), sinh(x), cosh(x), tanh(x), asinh(x), acosh(x), atanh(x),
  log2(x), log10(x)
)
SPECIAL_FUNCTIONS <- alist(
  gamma(x), lgamma(x), digamma(x), pnorm(-x / 8), pgamma(x, 60), pbeta(x / 170, 200, 3),
  dbinom(200, 900, x / 170, log = TRUE)
)

elementary_cases <- function() {
  c(
    lapply(OWN_FUNCTIONS, elementary_case), lapply(EXACT_FUNCTIONS, elementary_case, 0),
    lapply(WHOLE_POWERS, elementary_case, 0, -30:30), lapply(LIBRARY_FUNCTIONS, elementary_case, 4),
    lapply(SPECIAL_FUNCTIONS, elementary_case, 4000, 1:1690 / 10, 1e-3)
  )
}

# A random function, at the points where it does not trap and R's value is well conditioned.
random_case <- function(seed) {
  f <- if (seed %% 5 == 0) random_loop(seed) else random_function(seed)
  points <- matrix(rnorm(18, sd = 1.5), 6)
  fn <- tryCatch(suppressWarnings(native_function(f, points[1, ])), buffon_error = function(e) NULL)
  is_sound <- function(x) {
    value <- value_in_r(f, x)
    traps <- inherits(try(cpp_evaluate(fn, matrix(x)), silent = TRUE), "try-error")
    length(value) == 1 && !traps && !is_ill_conditioned(f, x, value) &&
      is_same(value_in_r(with_r_fixed(f), x), value)
  }
  points <- points[if (!is.null(fn)) apply(points, 1, is_sound), , drop = FALSE]
  if (nrow(points) == 0) {
    return(NULL)
  }
  values <- apply(points, 1, value_in_r, f = f)
  slopes <- function(step) {
    tryCatch(suppressWarnings(numeric_gradient(f, points[1, ], step)), error = function(error) NaN)
  }
  coarse <- slopes(1e-4)
  is_smooth <- all(is.finite(c(values[1], coarse))) && is_same(coarse, slopes(1e-5), 1e-7)
  tolerances <- ifelse(is.finite(values), 1e-9 * pmax(1, abs(values)), 0)
  c(
    packed(paste("random function", seed)), packed_program(fn$program),
    packed(points, values, tolerances, if (is_smooth) coarse)
  )
}

family_case <- function(family, ...) {
  spec <- dist_spec(mc_dist(family, ...), "draw")
  edges <- match.fun(paste0("q", family))(c(0.002, 0.1, 0.5, 0.9, 0.99), ...)
  packed(
    spec$kind, spec$numbers, spec$lower, spec$upper, spec$is_lattice, edges,
    match.fun(paste0("p", family))(edges, ...)
  )
}

self_test_cases <- function() {
  set.seed(1)
  programs <- c(elementary_cases(), Filter(length, lapply(1:150, random_case)))
  families <- list(
    family_case("norm", 1, 2), family_case("exp", 3), family_case("gamma", 0.4),
    family_case("gamma", 7), family_case("beta", 2, 0.7), family_case("t", 3),
    family_case("cauchy"), family_case("weibull", 2), family_case("lnorm"),
    family_case("pois", 3), family_case("pois", 500), family_case("binom", 1000, 0.3),
    family_case("geom", 0.1)
  )
  c(
    packed(length(programs)), unlist(programs), packed(length(families)), unlist(families),
    packed_function(function(x) exp(x[1] + x[2]), c(0, 0)),
    packed_function(function(x) 2 * log(x) - x, 1)
  )
}

# `logistic` is the problem of inst/bench/targets.R.
headline_cases <- function(logistic) {
  bimodal <- function(x) log(0.3 * exp(-0.2 * x^2) + 0.7 * exp(-0.2 * (x - 10)^2))
  c(
    packed("logistic"), packed_function(logistic$target, logistic$start),
    packed(logistic$start, logistic$scale, 1e4),
    packed("bimodal"), packed_function(bimodal, 5), packed(5, 10, 1e6),
    packed("integral"), packed_function(oscillating, 1), packed(0, 2 * pi, 1e7)
  )
}
