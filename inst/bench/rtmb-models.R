# The seven posteriors for RTMB, whose tapes take no branches.
# Attaching RTMB replaces dnorm() and its kin with versions that it can tape.

RTMB_MODELS <- list(
  eight_schools = function(p, data) {
    z <- p[1:8]
    sum(dnorm(z, log = TRUE)) + dnorm(p[9], 0, 5, log = TRUE) + dcauchy(p[10], 0, 5, log = TRUE) +
      sum(dnorm(data$y, p[9] + p[10] * z, data$sigma, log = TRUE))
  },
  kidiq = function(p, data) {
    sum(dnorm(data$kid_score, p[1] + p[2] * data$mom_iq, p[3], log = TRUE)) +
      dcauchy(p[3], 0, 2.5, log = TRUE)
  },
  arK = function(p, data) {
    past <- embed(data$y, 6)
    sum(dnorm(p[1:6], 0, 10, log = TRUE)) + dcauchy(p[7], 0, 2.5, log = TRUE) +
      sum(dnorm(past[, 1], p[1] + past[, -1] %*% p[2:6], p[7], log = TRUE))
  },
  sblrc = function(p, data) {
    sum(dnorm(data$y, data$X %*% p[1:5], p[6], log = TRUE)) + sum(dnorm(p, 0, 10, log = TRUE))
  },
  garch = function(p, data) {
    shocks <- p[2] + p[3] * (data$y - p[1])^2
    variances <- RTMB::AD(rep(data$sigma1^2, data$T))
    for (t in 2:data$T) variances[t] <- shocks[t - 1] + p[4] * variances[t - 1]
    sum(dnorm(data$y, p[1], sqrt(variances), log = TRUE))
  },
  gp_regr = function(p, data) {
    squares <- outer(data$x, data$x, "-")^2
    covariance <- p[2]^2 * exp(-squares / (2 * p[1]^2)) + p[3] * diag(data$N)
    RTMB::dmvnorm(data$y, 0, covariance, log = TRUE) + dgamma(p[1], 25, scale = 0.25, log = TRUE) +
      dnorm(p[2], 0, 2, log = TRUE) + dnorm(p[3], log = TRUE)
  },
  logistic = function(p, data) {
    eta <- p[1] + p[2] * c(data$x)
    sum(data$y * eta - log1p(exp(eta))) - sum(p^2) / 50
  }
)
