# The bootstrap and simulation studies.

autoregression <- function(n, coefficient) stats::arima.sim(list(ar = coefficient), n)
# The replicates' own centre, which shows a fault in them that the estimate does not have.
centre <- function(k) function(x) c(x$estimate[[k]] + x$bias[[k]], x$se[[k]])
measure <- function(name) function(x) unlist(x$summary[1, paste0(name, c("", "_se"))])
groups <- function(sizes, means) {
  data.frame(g = rep(letters[seq_along(sizes)], sizes), y = rnorm(sum(sizes), rep(means, sizes)))
}
slope <- function(d) cov(d$x, d$y) / var(d$x)
line <- function(x, noise) data.frame(x = c(x), y = 2 * c(x) + c(noise))

risky("Bootstrap of a uniform maximum", mc_bootstrap(runif(40, 0, 3), max), truth = 3)
risky("Bootstrap of an AR(1) series", mc_bootstrap(autoregression(400, 0.9), mean), truth = 0)
risky(
  "Bootstrap with a measurement as strata",
  mc_bootstrap(data.frame(y = y <- rnorm(40), s = round(y, 1)), \(d) mean(d$y), strata = "s"),
  truth = 0
)
risky(
  "Bootstrap of group means in order of appearance",
  mc_bootstrap(
    groups(c(30, 30), c(0, 20)), \(d) sapply(unique(d$g), \(g) mean(d$y[d$g == g])), n = 200
  ),
  truth = 0, estimate = \(x) c(mean(confint(x)[1, ]), 1 / sqrt(30))
)
risky(
  "Bootstrap of a model with a rare reference level",
  mc_bootstrap(groups(c(2, 14, 14), c(0, 9, 20)), \(d) coef(lm(y ~ g, d)), n = 100),
  truth = 20, estimate = centre(3)
)
risky(
  "Study whose large errors have no interval",
  mc_study(function() c(estimate = z <- rnorm(1), se = if (z^2 < 3) 1 else NA), truth = 0),
  truth = 0.95, estimate = measure("coverage")
)
risky(
  "Study that sets its seed",
  mc_study(function() {
    set.seed(9)
    mean(rexp(5))
  }, n = 200),
  truth = 1, estimate = measure("mean")
)
risky(
  "Bootstrap of a far quantile", mc_bootstrap(rexp(40), quantile, probs = 0.999),
  truth = qexp(0.999), new = TRUE
)
risky(
  "Bootstrap of the number of species",
  mc_bootstrap(sample(100, 80, TRUE), \(x) length(unique(x)), n = 500), truth = 100, new = TRUE
)
risky(
  "Bootstrap with blocks of two", mc_bootstrap(c(autoregression(500, 0.95)), mean, block = 2),
  truth = 0, new = TRUE
)
risky(
  "Bootstrap of a trend with correlated errors",
  mc_bootstrap(line(1:300 / 100, autoregression(300, 0.9)), slope), truth = 2, new = TRUE
)
risky(
  "Bootstrap of a Pareto mean", mc_bootstrap(runif(300)^(-1 / 1.2), mean), truth = 6, new = TRUE
)
risky("Bootstrap of three values", mc_bootstrap(rnorm(3), mean), truth = 0, new = TRUE)
risky("Bootstrap of a rare event", mc_bootstrap(runif(40) < 0.05, mean), truth = 0.05, new = TRUE)
risky(
  "Bootstrap of a statistic that reads the data and not its argument",
  local({
    heights <- rnorm(30)
    mc_bootstrap(heights, function(x) mean(heights))
  }),
  truth = 0, new = TRUE
)
risky(
  "Bootstrap of clusters as single rows",
  mc_bootstrap(rep(rnorm(20), each = 25) + rnorm(500, sd = 0.5), mean), truth = 0, new = TRUE
)
risky(
  "Study with a seed before its errors",
  mc_study(function() {
    x <- rnorm(5, sd = 0.1)
    set.seed(1)
    mean(x + rnorm(5))
  }, n = 200),
  truth = 0, estimate = measure("mean"), new = TRUE
)
risky(
  "Study of an estimate with infinite variance", mc_study(function() runif(1)^(-1 / 1.2)),
  truth = 6, estimate = measure("mean"), new = TRUE
)
risky(
  "Study of a power near 1", mc_study(function() rnorm(1, 4.5) > 2, n = 100),
  truth = pnorm(2.5), estimate = measure("mean"), new = TRUE
)

sound("Bootstrap of a mean of ten", mc_bootstrap(rnorm(10), mean), truth = 0)
sound("Bootstrap of a lognormal mean", mc_bootstrap(rlnorm(200), mean), truth = exp(0.5))
sound("Bootstrap of a t mean", mc_bootstrap(rt(100, 4), mean), truth = 0)
sound("Bootstrap of a Cauchy median", mc_bootstrap(rcauchy(51), median), truth = 0)
sound("Bootstrap of a trimmed mean", mc_bootstrap(rcauchy(100), mean, trim = 0.25), truth = 0)
sound("Bootstrap of a rounded median", mc_bootstrap(round(rnorm(60, 50, 8)), median), truth = 50)
sound("Bootstrap of a proportion", mc_bootstrap(runif(50) < 0.2, mean), truth = 0.2)
sound(
  "Bootstrap of the ninth decile", mc_bootstrap(rnorm(100), quantile, probs = 0.9),
  truth = qnorm(0.9)
)
sound("Bootstrap of sorted data", mc_bootstrap(sort(rexp(100)), mean), truth = 1)
sound(
  "Bootstrap of data in groups",
  mc_bootstrap(groups(c(30, 30, 30), c(0, 6, 3)), \(d) mean(d$y), strata = "g"), truth = 3
)
sound(
  "Bootstrap of a slope on a correlated regressor",
  mc_bootstrap(line(autoregression(200, 0.9), rnorm(200)), slope), truth = 2
)
sound(
  "Bootstrap of a high correlation",
  mc_bootstrap(line(rnorm(25), rnorm(25)), \(d) cor(d$x, d$y)), truth = 2 / sqrt(5)
)
sound(
  "Bootstrap with long blocks", mc_bootstrap(autoregression(500, 0.6), mean, block = 20), truth = 0
)
sound("Bootstrap of white noise as a ts", mc_bootstrap(ts(rnorm(80)), sd), truth = 1)
sound(
  "Study of a skewed estimate", mc_study(function() 1 / mean(rexp(6))),
  truth = 6 / 5, estimate = measure("mean")
)
sound(
  "Study of a small test size", mc_study(function() rnorm(1) > 2.5),
  truth = pnorm(-2.5), estimate = measure("mean")
)
