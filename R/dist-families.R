# The families on the line. Each takes R's own parameters, checks them, and returns a spec.

# `typical` is a rough centre and spread, where the search for a quantile starts. `methods` names
# the textbook methods: each is TRUE, or else what it would need of the parameters.
family_spec <- function(kind, parameters, support = c(-Inf, Inf), typical = 0:1, methods = list(),
                          discrete = FALSE) {
  new_spec(
    kind, c(c(parameters, 0, 0)[1:3], typical), support[1], support[2],
    methods = c(list(inversion = TRUE), if (discrete) TABLE_METHODS, methods),
    has_atoms = discrete, is_lattice = discrete, is_whole = discrete
  )
}

TABLE_METHODS <- list(table = TRUE, alias = TRUE)

# A textbook method whose every draw is a sum of so many terms.
needs_terms <- function(terms, name) {
  if (terms == trunc(terms) && terms <= 1e6) TRUE else paste(name, "to be whole and at most 1e6")
}

check_not_both <- function(has_first, has_second, names, needs_one = FALSE) {
  if ((has_first && has_second) || (needs_one && !has_first && !has_second)) {
    stop_buffon("bad_argument", sprintf("Give one of `%s` and `%s`.", names[1], names[2]))
  }
}

gamma_spec <- function(shape, scale, ncp = 0, methods = list()) {
  typical <- scale * c(shape + ncp / 2, sqrt(shape + ncp))
  if (ncp > 0) {
    return(family_spec("noncentral gamma", c(shape, scale, ncp), c(0, Inf), typical))
  }
  family_spec("gamma", c(shape, scale), c(0, Inf), typical, methods)
}

check_ncp <- function(ncp) check_number(ncp, 0, 1e6)

check_success_prob <- function(prob) check_number(check_positive(prob), max = 1, name = "prob")

CONTINUOUS_FAMILIES <- list(
  unif = function(min = 0, max = 1) {
    ends <- c(check_number(min), check_number(max))
    if (!is.finite(max - min) || max <= min) stop_argument("max", "finitely above `min`", max)
    family_spec("unif", ends, ends)
  },
  norm = function(mean = 0, sd = 1) {
    methods <- list(box_muller = TRUE, polar = TRUE, rejection = TRUE)
    family_spec("norm", c(check_number(mean), check_positive(sd)), methods = methods)
  },
  lnorm = function(meanlog = 0, sdlog = 1) {
    family_spec("lnorm", c(check_number(meanlog), check_positive(sdlog)), c(0, Inf))
  },
  cauchy = function(location = 0, scale = 1) {
    family_spec("cauchy", c(check_number(location), check_positive(scale)))
  },
  logis = function(location = 0, scale = 1) {
    family_spec("logis", c(check_number(location), check_positive(scale)))
  },
  laplace = function(location = 0, scale = 1) {
    family_spec("laplace", c(check_number(location), check_positive(scale)))
  },
  exp = function(rate = 1) family_spec("exp", c(1, 1 / check_positive(rate)), c(0, Inf)),
  weibull = function(shape, scale = 1) {
    family_spec("weibull", c(check_positive(shape), check_positive(scale)), c(0, Inf))
  },
  gamma = function(shape, rate = 1, scale = NULL) {
    check_not_both(!missing(rate), !is.null(scale), c("rate", "scale"))
    shape <- check_positive(shape)
    methods <- list(
      sum = needs_terms(shape, "`shape`"), normals = needs_terms(2 * shape, "twice `shape`")
    )
    scale <- if (is.null(scale)) 1 / check_positive(rate) else check_positive(scale)
    gamma_spec(shape, scale, methods = methods)
  },
  chisq = function(df, ncp = 0) {
    df <- check_positive(df)
    methods <- list(sum = needs_terms(df / 2, "half of `df`"), normals = needs_terms(df, "`df`"))
    gamma_spec(df / 2, 2, check_ncp(ncp), methods)
  },
  beta = function(shape1, shape2, ncp = 0) {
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
  t = function(df, ncp = 0) {
    check_number(ncp, -1000, 1000)
    # From here on the non-central law is the normal one to the last digit.
    if (identical(df, Inf) || (ncp != 0 && check_positive(df) > 1e20)) {
      return(family_spec("norm", c(ncp, 1)))
    }
    df <- check_positive(df)
    if (ncp != 0) {
      return(family_spec("noncentral t", c(df, 0, ncp), typical = c(ncp, 1)))
    }
    family_spec("t", df, methods = list(normals = needs_terms(df, "`df`")))
  },
  f = function(df1, df2, ncp = 0) {
    halves <- c(check_positive(df1), check_positive(df2)) / 2
    typical <- (1 + check_ncp(ncp) / df1) * c(1, sqrt(sum(1 / halves)))
    family_spec("f", c(halves, ncp), c(0, Inf), typical)
  }
)

count_spec <- function(kind, parameters, support, mean, variance, methods = list()) {
  if (variance == 0) support <- c(mean, mean)
  family_spec(kind, parameters, support, c(mean, sqrt(variance)), methods, discrete = TRUE)
}

DISCRETE_FAMILIES <- list(
  bernoulli = function(prob = 0.5) DISCRETE_FAMILIES$binom(1, prob),
  binom = function(size, prob) {
    mean <- check_count(size, 0, 2^53) * check_number(prob, 0, 1)
    methods <- list(sum = needs_terms(size, "`size`"))
    count_spec("binom", c(size, prob), c(0, size), mean, mean * (1 - prob), methods)
  },
  pois = function(lambda) {
    lambda <- check_number(lambda, 0, 1e15)
    methods <- list(product = if (lambda <= 1e6) TRUE else "`lambda` to be at most 1e6")
    count_spec("pois", lambda, c(0, Inf), lambda, lambda, methods)
  },
  geom = function(prob) {
    mean <- 1 / check_success_prob(prob) - 1
    count_spec("geom", prob, c(0, Inf), mean, mean / prob)
  },
  nbinom = function(size, prob = NULL, mu = NULL) {
    check_not_both(!is.null(prob), !is.null(mu), c("prob", "mu"), needs_one = TRUE)
    size <- check_positive(size)
    mean <- if (is.null(mu)) size * (1 / check_success_prob(prob) - 1) else check_number(mu, 0)
    kind <- if (is.null(mu)) "nbinom" else "nbinom by mean"
    count_spec(kind, c(size, prob, mu), c(0, Inf), mean, mean * (1 + mean / size))
  }
)
