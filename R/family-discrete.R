# The families on the whole numbers. family.R describes the fields of a family.

count_spec <- function(kind, parameters, support, mean, variance, methods = list()) {
  if (variance == 0) support <- c(mean, mean)
  family_spec(kind, parameters, support, c(mean, sqrt(variance)), methods, discrete = TRUE)
}

check_success_prob <- function(prob) check_number(check_positive(prob), max = 1, name = "prob")

FAMILY_BINOM <- list(
  spec = function(size, prob) {
    mean <- check_count(size, 0, 2^53) * check_number(prob, 0, 1)
    methods <- list(sum = needs_terms(size, "`size`"))
    count_spec("binom", c(size, prob), c(0, size), mean, mean * (1 - prob), methods)
  },
  aliases = "binomial", methods = c(sum = "a sum of trials"),
  d = alist(binomial_formula, size, prob, guard = "log_dbinom"),
  p = alist("log_pbinom", size, prob), r = alist("rbinom", size, prob)
)

binomial_formula <- function(x, size, prob) {
  lchoose(size, x) + weigh(x, log(prob)) + weigh(size - x, log1p(-prob))
}

FAMILY_BERNOULLI <- list(
  spec = function(prob = 0.5) FAMILY_BINOM$spec(1, prob), methods = c(sum = "a single trial")
)

FAMILY_POIS <- list(
  spec = function(lambda) {
    lambda <- check_number(lambda, 0, 1e15)
    methods <- list(product = if (lambda <= 1e6) TRUE else "`lambda` to be at most 1e6")
    count_spec("pois", lambda, c(0, Inf), lambda, lambda, methods)
  },
  aliases = "poisson",
  methods = c(product = "counts the uniforms whose product stays above `exp(-lambda)`"),
  d = alist(poisson_formula, lambda, guard = "log_dpois"),
  p = alist("log_ppois", lambda), r = alist("rpois", lambda)
)

poisson_formula <- function(x, mean) weigh(x, log(mean)) - mean - lgamma(x + 1)

FAMILY_GEOM <- list(
  spec = function(prob) {
    mean <- 1 / check_success_prob(prob) - 1
    count_spec("geom", prob, c(0, Inf), mean, mean / prob)
  },
  aliases = "geometric",
  d = alist(nbinom_formula, 1, prob, guard = "log_dnbinom"), p = alist("log_pgeom", prob)
)

FAMILY_NBINOM <- list(
  spec = function(size, prob = NULL, mu = NULL) {
    if (is.null(prob) == is.null(mu)) stop_one_of(c("prob", "mu"))
    size <- check_positive(size)
    mean <- if (is.null(mu)) size * (1 / check_success_prob(prob) - 1) else check_number(mu, 0)
    kind <- if (is.null(mu)) "nbinom" else "nbinom by mean"
    count_spec(kind, c(size, prob, mu), c(0, Inf), mean, mean * (1 + mean / size))
  },
  help = "`size`, and `prob` or `mu`",
  d = alist(
    if (missing(mu)) nbinom_formula else nbinom_mean_formula, size, if (missing(mu)) prob else mu,
    guard = if (missing(mu)) "log_dnbinom" else "log_dnbinom_mu"
  ),
  p = alist(
    if (missing(mu)) "log_pnbinom" else "log_pnbinom_mu", size, if (missing(mu)) prob else mu
  )
)

log_multiset <- function(x, size) lgamma(x + size) - lgamma(size) - lgamma(x + 1)

nbinom_formula <- function(x, size, prob) {
  log_multiset(x, size) + size * log(prob) + weigh(x, log1p(-prob))
}

nbinom_mean_formula <- function(x, size, mean) {
  log_multiset(x, size) - size * log1p(mean / size) + weigh(x, log(mean / (size + mean)))
}
