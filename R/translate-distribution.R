# R's d, p and q functions, with their own arguments, in terms of translate-formulas.R.

# nolint start: object_name_linter. The arguments are R's own.

# Inlines `rule` on bare numbers of one length. As in R, the result takes the attributes of the
# first argument that is as long as it is.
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
  result <- distribution_call(
    rule, list(q, a, b), list(paste0("log_p", family), static_flag(lower.tail))
  )
  if (static_flag(log.p)) result else unary(real_operation("exp"))(result)
}

reciprocal <- function(x) binary(real_operation("divide"))(1, x)
half <- function(x) binary(real_operation("divide"))(x, 2)

density_table <- function() {
  list(
    dnorm = function(x, mean = 0, sd = 1, log = FALSE) {
      density_call(normal_formula, log, x, mean, sd)
    },
    dlnorm = function(x, meanlog = 0, sdlog = 1, log = FALSE) {
      density_call(log_normal_formula, log, x, meanlog, sdlog)
    },
    dexp = function(x, rate = 1, log = FALSE) {
      density_call(gamma_formula, log, x, 1, reciprocal(rate))
    },
    dgamma = function(x, shape, rate = 1, scale = reciprocal(rate), log = FALSE) {
      density_call(gamma_formula, log, x, shape, scale)
    },
    dchisq = function(x, df, ncp, log = FALSE) {
      density_call(gamma_formula, central(log, ncp), x, half(df), 2)
    },
    dbeta = function(x, shape1, shape2, ncp, log = FALSE) {
      density_call(beta_formula, central(log, ncp), x, shape1, shape2)
    },
    dt = function(x, df, ncp, log = FALSE) {
      if (identical(df, Inf)) {
        density_call(normal_formula, central(log, ncp), x, 0, 1)
      } else {
        density_call(student_formula, central(log, ncp), x, df)
      }
    },
    dcauchy = function(x, location = 0, scale = 1, log = FALSE) {
      density_call(cauchy_formula, log, x, location, scale)
    },
    dlogis = function(x, location = 0, scale = 1, log = FALSE) {
      density_call(logistic_formula, log, x, location, scale)
    },
    dweibull = function(x, shape, scale = 1, log = FALSE) {
      density_call(weibull_formula, log, x, shape, scale)
    },
    dunif = function(x, min = 0, max = 1, log = FALSE) {
      density_call(uniform_formula, log, x, min, max)
    },
    dbinom = function(x, size, prob, log = FALSE) {
      density_call(binomial_formula, log, x, size, prob)
    },
    dpois = function(x, lambda, log = FALSE) density_call(poisson_formula, log, x, lambda),
    dgeom = function(x, prob, log = FALSE) density_call(nbinom_formula, log, x, 1, prob),
    dnbinom = function(x, size, prob, mu, log = FALSE) {
      if (missing(mu)) {
        density_call(nbinom_formula, log, x, size, prob)
      } else {
        density_call(nbinom_mean_formula, log, x, size, mu)
      }
    }
  )
}

# Passes `value` on, unless the law is a non-central one.
central <- function(value, ncp) {
  if (!missing(ncp) && !(is_static(ncp) && isTRUE(all(ncp == 0)))) {
    refuse("is non-central, which does not translate")
  }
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
      distribution_call(
        logistic_quantile, list(p, location, scale), tail_options(lower.tail, log.p)
      )
    },
    plnorm = function(q, meanlog = 0, sdlog = 1, lower.tail = TRUE, log.p = FALSE) {
      tail_call("lnorm", lower.tail, log.p, q, meanlog, sdlog)
    },
    pexp = function(q, rate = 1, lower.tail = TRUE, log.p = FALSE) {
      tail_call("exp", lower.tail, log.p, q, reciprocal(rate))
    },
    pgamma = function(q, shape, rate = 1, scale = reciprocal(rate), lower.tail = TRUE,
                      log.p = FALSE) {
      tail_call("gamma", lower.tail, log.p, q, shape, scale)
    },
    pchisq = function(q, df, ncp, lower.tail = TRUE, log.p = FALSE) {
      tail_call(central("gamma", ncp), lower.tail, log.p, q, half(df), 2)
    },
    pbeta = function(q, shape1, shape2, ncp, lower.tail = TRUE, log.p = FALSE) {
      tail_call(central("beta", ncp), lower.tail, log.p, q, shape1, shape2)
    },
    pt = function(q, df, ncp, lower.tail = TRUE, log.p = FALSE) {
      tail_call(central("t", ncp), lower.tail, log.p, q, df)
    },
    pcauchy = function(q, location = 0, scale = 1, lower.tail = TRUE, log.p = FALSE) {
      tail_call("cauchy", lower.tail, log.p, q, location, scale)
    },
    pweibull = function(q, shape, scale = 1, lower.tail = TRUE, log.p = FALSE) {
      tail_call("weibull", lower.tail, log.p, q, shape, scale)
    },
    punif = function(q, min = 0, max = 1, lower.tail = TRUE, log.p = FALSE) {
      tail_call("unif", lower.tail, log.p, q, min, max)
    },
    pbinom = function(q, size, prob, lower.tail = TRUE, log.p = FALSE) {
      tail_call("binom", lower.tail, log.p, q, size, prob)
    },
    ppois = function(q, lambda, lower.tail = TRUE, log.p = FALSE) {
      tail_call("pois", lower.tail, log.p, q, lambda)
    },
    pgeom = function(q, prob, lower.tail = TRUE, log.p = FALSE) {
      tail_call("geom", lower.tail, log.p, q, prob)
    },
    pnbinom = function(q, size, prob, mu, lower.tail = TRUE, log.p = FALSE) {
      if (missing(mu)) {
        tail_call("nbinom", lower.tail, log.p, q, size, prob)
      } else {
        tail_call("nbinom_mu", lower.tail, log.p, q, size, mu)
      }
    }
  )
}

tail_options <- function(lower.tail, log.p) list(static_flag(lower.tail), static_flag(log.p))

distribution_table <- function() {
  list(
    stats = lapply(c(density_table(), tail_table()), handled),
    buffon = lapply(
      list(operate = operate, weigh = weigh, is_standard = is_standard), handled, is_pure = FALSE
    )
  )
}

# nolint end
