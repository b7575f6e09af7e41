# Cases for the integrators and their estimates.

# The sum of round normal peaks on the diagonal. Almost all its mass is in the unit cube.
peaks <- function(at, sd, weights = rep(1 / length(at), length(at))) {
  sd <- rep_len(sd, length(at))
  function(x) {
    total <- 0
    for (k in seq_along(at)) total <- total + weights[k] * prod(dnorm(x, at[k], sd[k]))
    total
  }
}
vegas <- function(f, d, ...) mc_integrate(f, numeric(d), 1, method = "vegas", ...)
rare <- function(...) mc_cross_entropy(..., n = 4e4, pilot = 4000)
normals <- function(d) mc_dist("norm", numeric(d))
two_lognormals <- plnorm(100, lower.tail = FALSE)^2 +
  2 * integrate(\(x) dlnorm(x) * plnorm(200 - x, lower.tail = FALSE), 0, 100, abs.tol = 0)$value
in_cube <- function(at, sd, d) mean((pnorm(1, at, sd) - pnorm(0, at, sd))^d)

risky("VEGAS on two peaks in 6 dimensions", vegas(peaks(1:2 / 3, 0.05), 6), 1)
risky("VEGAS on unequal peaks", vegas(peaks(c(0.3, 0.7), 0.05, c(0.95, 0.05)), 10), 1)
risky("Cross-entropy for two lognormals", rare(sum, mc_dist("lnorm", c(0, 0)), 200), two_lognormals)
risky("Cross-entropy for both tails", rare(abs, mc_dist("norm", 0.3), 5), sum(pnorm(-c(4.7, 5.3))))
risky("Cross-entropy for a maximum", rare(max, mc_dist("exp", rep(1, 3)), 20), 1 - pexp(20)^3)
risky("A bound with a stray name", mc_integrate(\(p) 1, c(a = 0, b = 0), c(other = 2)), NA)
risky("Two arguments and unnamed bounds", mc_integrate(\(x, y) x * y, c(0, 0), c(1, 1)), 1 / 4)

risky("VEGAS on three peaks in a row", vegas(peaks(1:3 / 4, 0.04), 6), 1, new = TRUE)
risky(
  "VEGAS on a narrow peak beside a wide one", vegas(peaks(c(0.3, 0.75), c(0.1, 0.02)), 6),
  in_cube(c(0.3, 0.75), c(0.1, 0.02), 6), new = TRUE
)
risky(
  "VEGAS on a ridge", vegas(\(x) dnorm(x[1], 0.5, 0.08) * prod(dnorm(diff(x), 0, 0.005)), 4), 1,
  new = TRUE
)
risky(
  "VEGAS on two balls", vegas(\(x) (sum((x - 0.25)^2) < 0.01) + (sum((x - 0.75)^2) < 0.01), 4),
  pi^2 * 1e-4, new = TRUE
)
risky(
  "Cross-entropy for a region that shows late",
  rare(\(x) max(x[1], 20 * (x[2] - 4.75)), normals(2), 5), 1 - pnorm(5)^2, new = TRUE
)
risky("A far peak", mc_integrate(\(x) dnorm(x) + dnorm(x, 1000), -Inf, Inf), 2, new = TRUE)
risky("A narrow peak in a wide range", mc_integrate(dnorm, -1e6, 1e6), 1, new = TRUE)
risky("A divergent integral", mc_integrate(\(x) 1 / x, 0, 1), Inf, new = TRUE)
risky("An oscillating tail", mc_integrate(\(x) sin(x) / x, 0, Inf), pi / 2, new = TRUE)
risky("An almost certain event", mc_expect(\(z) z < 4.5, normals(1)), pnorm(4.5), new = TRUE)
risky("A few hits", mc_integrate(\(x) x < 6e-5, 0, 1), 6e-5, new = TRUE)
risky(
  "Antithetic pairs beside a jump", mc_integrate(\(x) x < 0.500002, 0, 1, method = "antithetic"),
  0.500002, new = TRUE
)
risky(
  "Midpoints in step with a period", mc_integrate(\(x) cos(2e5 * pi * x), 0, 1, method = "midpoint"),
  0, estimate = \(x) c(x$estimate, 1e-3), new = TRUE
)
risky("A low envelope", mc_hit_or_miss(sin, 0, pi, bound = 0.99), 2, new = TRUE)
risky(
  "The delta method at a zero gradient", mc_delta(mc_integrate(identity, -1, 1), \(m) m^2), 0,
  new = TRUE
)

sound("A logarithm under Sobol", mc_integrate(log, 0, 1, method = "sobol"), -1)
sound("A mild singularity", mc_integrate(\(x) x^-0.25, 0, 1), 4 / 3)
sound("A mild singularity under Sobol", mc_integrate(\(x) x^-0.25, 0, 1, method = "sobol"), 4 / 3)
sound("A mild singularity under VEGAS", vegas(\(x) x^-0.25, 1), 4 / 3)
sound("A disc", mc_integrate(\(x) sum(x^2) < 1, c(0, 0), 1, method = "halton"), pi / 4)
sound("VEGAS on one peak in 10 dimensions", vegas(peaks(0.4, 0.05), 10), 1)
sound("VEGAS on waves", vegas(\(x) prod(sin(3 * pi * x)^2), 3), 1 / 8)
sound("A second peak within reach", mc_integrate(\(x) dnorm(x) + dnorm(x, 20), -Inf, Inf), 2)
sound("A tail that oscillates and falls", mc_integrate(\(x) (sin(x) / x)^2, 0, Inf), pi / 2)
sound("Thirty hits", mc_integrate(\(x) x < 3e-4, 0, 1), 3e-4)
sound(
  "A period that fits the strata",
  mc_integrate(\(x) cos(6250 * pi * x)^2, 0, 1, method = "stratified"), 1 / 2
)
sound(
  "A tolerance and a jump",
  mc_integrate(\(x) sum(x) < 1, numeric(3), 1, n = 2048, tol = 1e-3, method = "sobol"), 1 / 6
)
sound(
  "Cross-entropy for a light-tailed sum", rare(sum, mc_dist("exp", rep(1, 5)), 40),
  pgamma(40, 5, lower.tail = FALSE)
)
sound("Cross-entropy for a minimum", rare(min, normals(2), 3), pnorm(-3)^2)
sound("Hit or miss with a fitted bound", mc_hit_or_miss(sin, 0, pi), 2)
sound("The delta method for a log", mc_delta(mc_integrate(exp, 0, 1), log), log(exp(1) - 1))
