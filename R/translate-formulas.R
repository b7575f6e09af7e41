# The rules behind densities, distribution functions and quantiles. A density is its textbook
# formula, which the engine mends at the edges: see src/simd/density-operations.h.

# nolint start: object_name_linter. The arguments are R's own.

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
  shifted <- location + ifelse(scale < 0, NaN, scale) * z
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

# nolint end
