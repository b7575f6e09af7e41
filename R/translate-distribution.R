# Densities, distribution functions and quantiles. A density is its textbook formula, which the
# engine mends at the edges: see src/simd/density-operations.h.

# nolint start: object_name_linter. The arguments are R's own.

# Inlines `rule` on bare numbers of one length. As in R, the result takes the attributes of the first
# argument that is as long as it is.
distribution_call <- function(rule, numbers, options = list()) {
  numbers <- settle_beside_fixed(lapply(numbers, check_numeric))
  sizes <- vapply(numbers, size_of, 0)
  if (min(sizes) == 0) {
    return(double())
  }
  prepare <- function(x) {
    x <- with_attributes(with_type(x, "double"), NULL)
    if (is_ragged(x)) x else recycle(x, max(sizes))
  }
  result <- inline(rule, c(lapply(numbers, prepare), options), is_internal = TRUE)
  with_attributes(result, attributes_of(numbers[[which.max(sizes)]]))
}

density_call <- function(rule, log, ...) {
  result <- distribution_call(rule, list(...))
  if (static_flag(log)) result else unary(real_operation("exp"))(result)
}

tail_call <- function(family, lower.tail, log.p, q, a, b = 0) {
  rule <- function(q, a, b, operation, is_lower) operate(operation, q, a, b, is_lower)
  result <- distribution_call(rule, list(q, a, b), list(paste0("log_p", family), static_flag(lower.tail)))
  if (static_flag(log.p)) result else unary(real_operation("exp"))(result)
}

reciprocal <- function(x) binary(real_operation("divide"))(1, x)
half <- function(x) binary(real_operation("divide"))(x, 2)

# weight * x, where a zero weight gives zero even if x is infinite.
weigh <- function(weight, x) if (identical(weight, 0)) 0 else operate("weigh", weight, x)

normal_formula <- function(x, mean, sd) operate("log_dnorm", x, mean, sd, log(sd))

log_normal_formula <- function(x, meanlog, sdlog) {
  log_x <- log(x)
  formula <- operate("log_dnorm", log_x, meanlog, sdlog, log(sdlog)) - log_x
  operate("log_dlnorm", formula, x, meanlog, sdlog)
}

gamma_formula <- function(x, shape, scale) {
  formula <- weigh(shape - 1, log(x)) - x / scale - (lgamma(shape) + shape * log(scale))
  operate("log_dgamma", formula, x, shape, scale)
}

beta_formula <- function(x, a, b) {
  operate("log_dbeta", weigh(a - 1, log(x)) + weigh(b - 1, log1p(-x)) - lbeta(a, b), x, a, b)
}

student_formula <- function(x, df) {
  formula <- -(df + 1) / 2 * log1p(x^2 / df) - (log(df) / 2 + lbeta(0.5, df / 2))
  operate("log_dt", formula, x, df, 0)
}

cauchy_formula <- function(x, location, scale) {
  formula <- -log(pi * scale) - log1p(((x - location) / scale)^2)
  operate("log_dcauchy", formula, x, location, scale)
}

logistic_formula <- function(x, location, scale) {
  z <- abs((x - location) / scale)
  operate("log_dlogis", -(z + log(scale) + 2 * log1p(exp(-z))), x, location, scale)
}

weibull_formula <- function(x, shape, scale) {
  log_z <- log(x) - log(scale)
  formula <- log(shape / scale) + weigh(shape - 1, log_z) - exp(shape * log_z)
  operate("log_dweibull", formula, x, shape, scale)
}

uniform_formula <- function(x, min, max) operate("log_dunif", -log(max - min), x, min, max)

binomial_formula <- function(x, size, prob) {
  formula <- lchoose(size, x) + weigh(x, log(prob)) + weigh(size - x, log1p(-prob))
  operate("log_dbinom", formula, x, size, prob)
}

poisson_formula <- function(x, mean) {
  operate("log_dpois", weigh(x, log(mean)) - mean - lgamma(x + 1), x, mean, 0)
}

log_multiset <- function(x, size) lgamma(x + size) - lgamma(size) - lgamma(x + 1)

nbinom_formula <- function(x, size, prob) {
  formula <- log_multiset(x, size) + size * log(prob) + weigh(x, log1p(-prob))
  operate("log_dnbinom", formula, x, size, prob)
}

nbinom_mean_formula <- function(x, size, mean) {
  formula <- log_multiset(x, size) - size * log1p(mean / size) + weigh(x, log(mean / (size + mean)))
  operate("log_dnbinom_mu", formula, x, size, mean)
}

is_standard <- function(location, scale) identical(location, 0) && identical(scale, 1)

normal_tail <- function(q, mean, sd, lower.tail, log.p) {
  z <- if (is_standard(mean, sd)) q else operate("standard_score", q, mean, sd)
  operate(if (log.p) "log_pnorm" else "pnorm", if (lower.tail) z else -z)
}

logistic_tail <- function(q, location, scale, lower.tail, log.p) {
  z <- if (is_standard(location, scale)) q else (q - location) / ifelse(scale > 0, scale, NaN)
  operate(if (log.p) "log_logistic" else "logistic", if (lower.tail) z else -z)
}

# An infinite standard quantile stays so, whatever the scale.
shifted_quantile <- function(z, location, scale) {
  if (is_standard(location, scale)) {
    return(z)
  }
  shifted <- ifelse(scale + 0 * is.na(z + location) == 0, location + 0 * z, location + ifelse(scale < 0, NaN, scale) * z)
  ifelse(is.infinite(z) & !is.na(location) & !is.na(scale), z, shifted)
}

normal_quantile <- function(p, mean, sd, lower.tail, log.p) {
  z <- operate(if (log.p) "qnorm_of_log" else "qnorm", p)
  shifted_quantile(if (lower.tail) z else -z, mean, sd)
}

logistic_quantile <- function(p, location, scale, lower.tail, log.p) {
  z <- if (log.p) p - operate("log_complement", p) else log(p / (1 - p))
  shifted_quantile(if (lower.tail) z else -z, location, scale)
}

density_table <- function() {
  list(
    dnorm = function(x, mean = 0, sd = 1, log = FALSE) density_call(normal_formula, log, x, mean, sd),
    dlnorm = function(x, meanlog = 0, sdlog = 1, log = FALSE) density_call(log_normal_formula, log, x, meanlog, sdlog),
    dexp = function(x, rate = 1, log = FALSE) density_call(gamma_formula, log, x, 1, reciprocal(rate)),
    dgamma = function(x, shape, rate = 1, scale = reciprocal(rate), log = FALSE) density_call(gamma_formula, log, x, shape, scale),
    dchisq = function(x, df, ncp, log = FALSE) density_call(gamma_formula, central(log, ncp), x, half(df), 2),
    dbeta = function(x, shape1, shape2, ncp, log = FALSE) density_call(beta_formula, central(log, ncp), x, shape1, shape2),
    dt = function(x, df, ncp, log = FALSE) {
      if (identical(df, Inf)) density_call(normal_formula, central(log, ncp), x, 0, 1) else density_call(student_formula, central(log, ncp), x, df)
    },
    dcauchy = function(x, location = 0, scale = 1, log = FALSE) density_call(cauchy_formula, log, x, location, scale),
    dlogis = function(x, location = 0, scale = 1, log = FALSE) density_call(logistic_formula, log, x, location, scale),
    dweibull = function(x, shape, scale = 1, log = FALSE) density_call(weibull_formula, log, x, shape, scale),
    dunif = function(x, min = 0, max = 1, log = FALSE) density_call(uniform_formula, log, x, min, max),
    dbinom = function(x, size, prob, log = FALSE) density_call(binomial_formula, log, x, size, prob),
    dpois = function(x, lambda, log = FALSE) density_call(poisson_formula, log, x, lambda),
    dgeom = function(x, prob, log = FALSE) density_call(nbinom_formula, log, x, 1, prob),
    dnbinom = function(x, size, prob, mu, log = FALSE) {
      if (missing(mu)) density_call(nbinom_formula, log, x, size, prob) else density_call(nbinom_mean_formula, log, x, size, mu)
    }
  )
}

# Passes `value` on, unless the law is a non-central one.
central <- function(value, ncp) {
  if (!missing(ncp) && !(is_static(ncp) && isTRUE(all(ncp == 0)))) refuse("is non-central, which does not translate")
  value
}

tail_table <- function() {
  list(
    pnorm = function(q, mean = 0, sd = 1, lower.tail = TRUE, log.p = FALSE) {
      distribution_call(normal_tail, list(q, mean, sd), tail_options(lower.tail, log.p))
    },
    plogis = function(q, location = 0, scale = 1, lower.tail = TRUE, log.p = FALSE) {
      distribution_call(logistic_tail, list(q, location, scale), tail_options(lower.tail, log.p))
    },
    qnorm = function(p, mean = 0, sd = 1, lower.tail = TRUE, log.p = FALSE) {
      distribution_call(normal_quantile, list(p, mean, sd), tail_options(lower.tail, log.p))
    },
    qlogis = function(p, location = 0, scale = 1, lower.tail = TRUE, log.p = FALSE) {
      distribution_call(logistic_quantile, list(p, location, scale), tail_options(lower.tail, log.p))
    },
    plnorm = function(q, meanlog = 0, sdlog = 1, lower.tail = TRUE, log.p = FALSE) tail_call("lnorm", lower.tail, log.p, q, meanlog, sdlog),
    pexp = function(q, rate = 1, lower.tail = TRUE, log.p = FALSE) tail_call("exp", lower.tail, log.p, q, reciprocal(rate)),
    pgamma = function(q, shape, rate = 1, scale = reciprocal(rate), lower.tail = TRUE, log.p = FALSE) tail_call("gamma", lower.tail, log.p, q, shape, scale),
    pchisq = function(q, df, ncp, lower.tail = TRUE, log.p = FALSE) tail_call(central("gamma", ncp), lower.tail, log.p, q, half(df), 2),
    pbeta = function(q, shape1, shape2, ncp, lower.tail = TRUE, log.p = FALSE) tail_call(central("beta", ncp), lower.tail, log.p, q, shape1, shape2),
    pt = function(q, df, ncp, lower.tail = TRUE, log.p = FALSE) tail_call(central("t", ncp), lower.tail, log.p, q, df),
    pcauchy = function(q, location = 0, scale = 1, lower.tail = TRUE, log.p = FALSE) tail_call("cauchy", lower.tail, log.p, q, location, scale),
    pweibull = function(q, shape, scale = 1, lower.tail = TRUE, log.p = FALSE) tail_call("weibull", lower.tail, log.p, q, shape, scale),
    punif = function(q, min = 0, max = 1, lower.tail = TRUE, log.p = FALSE) tail_call("unif", lower.tail, log.p, q, min, max),
    pbinom = function(q, size, prob, lower.tail = TRUE, log.p = FALSE) tail_call("binom", lower.tail, log.p, q, size, prob),
    ppois = function(q, lambda, lower.tail = TRUE, log.p = FALSE) tail_call("pois", lower.tail, log.p, q, lambda),
    pgeom = function(q, prob, lower.tail = TRUE, log.p = FALSE) tail_call("geom", lower.tail, log.p, q, prob),
    pnbinom = function(q, size, prob, mu, lower.tail = TRUE, log.p = FALSE) {
      if (missing(mu)) tail_call("nbinom", lower.tail, log.p, q, size, prob) else tail_call("nbinom_mu", lower.tail, log.p, q, size, mu)
    }
  )
}

tail_options <- function(lower.tail, log.p) list(static_flag(lower.tail), static_flag(log.p))

distribution_table <- function() {
  list(
    stats = lapply(c(density_table(), tail_table()), handled),
    buffon = lapply(list(operate = operate, weigh = weigh, is_standard = is_standard), handled, is_pure = FALSE)
  )
}

# nolint end
