# The continuous families on the line. family.R describes the fields of a family.

FAMILY_UNIF <- list(
  spec = function(min = 0, max = 1) {
    ends <- c(check_number(min), check_number(max))
    if (!is.finite(max - min) || max <= min) stop_argument("max", "finitely above `min`", max)
    family_spec("unif", ends, ends)
  },
  aliases = "uniform",
  d = alist(uniform_formula, min, max, guard = "log_dunif"),
  p = alist("log_punif", min, max), r = alist("runif", min, max)
)

uniform_formula <- function(x, min, max) -log(max - min)

# OPERATION_RULES in translate-distribution.R has further rules for norm, lnorm and logis.
FAMILY_NORM <- list(
  spec = function(mean = 0, sd = 1) {
    methods <- list(box_muller = TRUE, polar = TRUE, rejection = TRUE)
    family_spec("norm", c(check_number(mean), check_positive(sd)), methods = methods)
  },
  aliases = c("normal", "gaussian"),
  methods = c(
    box_muller = "two normals from a random radius and angle",
    polar = "two normals from a uniform point in the unit disc",
    rejection = "from an exponential, with a random sign"
  ),
  r = alist("rnorm", mean, sd)
)

FAMILY_LNORM <- list(
  spec = function(meanlog = 0, sdlog = 1) {
    family_spec("lnorm", c(check_number(meanlog), check_positive(sdlog)), c(0, Inf))
  },
  aliases = "lognormal", p = alist("log_plnorm", meanlog, sdlog)
)

location_scale_spec <- function(kind) {
  function(location = 0, scale = 1) {
    family_spec(kind, c(check_number(location), check_positive(scale)))
  }
}

FAMILY_LAPLACE <- list(spec = location_scale_spec("laplace"))

FAMILY_CAUCHY <- list(
  spec = location_scale_spec("cauchy"),
  d = alist(cauchy_formula, location, scale, guard = "log_dcauchy"),
  p = alist("log_pcauchy", location, scale)
)

cauchy_formula <- function(x, location, scale) -log(pi * scale) - log1p(((x - location) / scale)^2)

FAMILY_LOGIS <- list(
  spec = location_scale_spec("logis"), aliases = "logistic",
  d = alist(logistic_formula, location, scale, guard = "log_dlogis")
)

logistic_formula <- function(x, location, scale) {
  z <- abs((x - location) / scale)
  -(z + log(scale) + 2 * log1p(exp(-z)))
}

FAMILY_EXP <- list(
  spec = function(rate = 1) family_spec("exp", c(1, 1 / check_positive(rate)), c(0, Inf)),
  aliases = "exponential",
  d = alist(gamma_formula, 1, 1 / rate, guard = "log_dgamma"),
  p = alist("log_pexp", 1 / rate), r = alist("rexp", rate)
)

FAMILY_WEIBULL <- list(
  spec = function(shape, scale = 1) {
    family_spec("weibull", c(check_positive(shape), check_positive(scale)), c(0, Inf))
  },
  d = alist(weibull_formula, shape, scale, guard = "log_dweibull"),
  p = alist("log_pweibull", shape, scale)
)

weibull_formula <- function(x, shape, scale) {
  log_z <- log(x) - log(scale)
  log(shape / scale) + weigh(shape - 1, log_z) - exp(shape * log_z)
}

FAMILY_GAMMA <- list(
  spec = function(shape, rate = 1, scale = 1 / rate) {
    has_scale <- !missing(scale) && !is.null(scale)
    if (has_scale && !missing(rate)) stop_one_of(c("rate", "scale"))
    shape <- check_positive(shape)
    methods <- list(
      sum = needs_terms(shape, "`shape`"), normals = needs_terms(2 * shape, "twice `shape`")
    )
    scale <- if (has_scale) check_positive(scale) else 1 / check_positive(rate)
    gamma_spec(shape, scale, 0, methods)
  },
  methods = c(sum = "a sum of exponentials", normals = "a sum of squared normals"),
  d = alist(gamma_formula, shape, scale, guard = "log_dgamma"),
  p = alist("log_pgamma", shape, scale), r = alist("rgamma", shape, scale)
)

gamma_formula <- function(x, shape, scale) {
  weigh(shape - 1, log(x)) - x / scale - (lgamma(shape) + shape * log(scale))
}

gamma_spec <- function(shape, scale, ncp, methods) {
  typical <- scale * c(shape + ncp / 2, sqrt(shape + ncp))
  if (ncp > 0) {
    return(family_spec("noncentral gamma", c(shape, scale, ncp), c(0, Inf), typical))
  }
  family_spec("gamma", c(shape, scale), c(0, Inf), typical, methods)
}

check_ncp <- function(ncp) check_number(ncp, 0, 1e6)

FAMILY_CHISQ <- list(
  spec = function(df, ncp = 0) {
    df <- check_positive(df)
    methods <- list(sum = needs_terms(df / 2, "half of `df`"), normals = needs_terms(df, "`df`"))
    gamma_spec(df / 2, 2, check_ncp(ncp), methods)
  },
  aliases = "chisquared", methods = FAMILY_GAMMA$methods,
  d = alist(gamma_formula, df / 2, 2, guard = "log_dgamma"),
  p = alist("log_pgamma", df / 2, 2), r = alist("rgamma", df / 2, 2)
)

FAMILY_BETA <- list(
  spec = function(shape1, shape2, ncp = 0) {
    shapes <- c(check_positive(shape1), check_positive(shape2))
    mean <- (shape1 + check_ncp(ncp) / 2) / (sum(shapes) + ncp / 2)
    typical <- c(mean, sqrt(mean * (1 - mean) / (sum(shapes) + 1)))
    if (ncp > 0) {
      return(family_spec("noncentral beta", c(shapes, ncp), 0:1, typical))
    }
    fits <- min(shapes) >= 1 && typical[2] > 1e-4
    rejection <- if (fits) TRUE else "shapes of at least 1, and a standard deviation above 1e-4"
    family_spec("beta", shapes, 0:1, typical, list(rejection = rejection))
  },
  methods = c(rejection = "from a uniform"),
  d = alist(beta_formula, shape1, shape2, guard = "log_dbeta"),
  p = alist("log_pbeta", shape1, shape2), r = alist("rbeta", shape1, shape2)
)

beta_formula <- function(x, a, b) weigh(a - 1, log(x)) + weigh(b - 1, log1p(-x)) - lbeta(a, b)

FAMILY_T <- list(
  spec = function(df, ncp = 0) {
    check_number(ncp, -1000, 1000)
    # Above 1e20 degrees of freedom, the non-central t equals the normal to the last digit.
    if (identical(df, Inf) || (ncp != 0 && check_positive(df) > 1e20)) {
      return(family_spec("norm", c(ncp, 1)))
    }
    df <- check_positive(df)
    if (ncp != 0) {
      return(family_spec("noncentral t", c(df, ncp), typical = c(ncp, 1)))
    }
    family_spec("t", df, methods = list(normals = needs_terms(df, "`df`")))
  },
  aliases = "student", methods = c(normals = "a normal over the root mean square of others"),
  d = alist(
    if (identical(df, Inf)) function(x, df) stats::dnorm(x, log = TRUE) else student_formula, df,
    guard = if (!identical(df, Inf)) "log_dt"
  ),
  p = alist("log_pt", df)
)

student_formula <- function(x, df) {
  -(df + 1) / 2 * log1p(x^2 / df) - (log(df) / 2 + lbeta(0.5, df / 2))
}

FAMILY_F <- list(spec = function(df1, df2, ncp = 0) {
  halves <- c(check_positive(df1), check_positive(df2)) / 2
  typical <- (1 + check_ncp(ncp) / df1) * c(1, sqrt(sum(1 / halves)))
  family_spec("f", c(halves, ncp), c(0, Inf), typical)
})
