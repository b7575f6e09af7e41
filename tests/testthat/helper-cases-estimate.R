# The sweep's cases for distributions, draws and estimates. See helper-awkward.R.

# Most use the logistic distribution about 1, between `lower` and `upper`.
add_inputs(
  logis = mc_dist("logis", 1), wide = mc_dist("logis", 1, 1.5),
  log_law = function(x) sum(dlogis(x, 1, log = TRUE)),
  mass = function(lower, upper) plogis(upper, 1) - plogis(lower, 1),
  between = function(lower, upper) {
    if (lower > 50) {
      return(function(p) lower + qexp(p))
    }
    function(p) qlogis(plogis(lower, 1) + p * mass(lower, upper), 1)
  },
  is_logistic = function(dist, lower, upper, shift = 0) {
    quantile <- function(p) shift[1] + between(lower[1] - shift[1], upper[1] - shift[1])(p)
    dist$dimension == max(length(lower), length(upper), length(shift)) &&
      follows(as.matrix(mc_draw(dist, 4000))[, 1], quantile)
  },
  estimates = function(result, truth) is_near(result$estimate, truth, result$se) && result$se < 0.1,
  # In so vast a box no point falls near the mass, and the result must say so.
  estimates_mass = function(result, lower, upper) {
    if (any(upper == 1e300)) !is.null(result$doubt) else estimates(result, prod(mass(lower, upper)))
  },
  estimate = mc_integrate(function(x) x^2, 0, 3, n = 1000),
  bootstrap = mc_bootstrap(precip, mean, n = 200),
  study = mc_study(function(m) rnorm(1, m), list(m = 1:2), n = 20, truth = "m"),
  normals = qnorm(ppoints(400))
)

add_case(
  mc_dist("logis", location = 1), is_logistic(result, lower, upper, location - 1),
  list(lower = c(FROM, "huge", "vector"), upper = c(UP_TO, "vector"), location = c(REAL, "vector"))
)
add_case(
  mc_dist_custom(quantile = function(p) qlogis(p, 1)), is_logistic(result, lower, upper), BOUNDS
)
add_case(
  mc_dist_mixture(list(logis, logis), c(1, 3)), is_logistic(result, lower, upper),
  list(lower = c(FROM, "huge"), upper = UP_TO, weights = "with huge")
)
add_case(
  mc_draw(logis, 400),
  if (n == 0) identical(result, numeric()) else follows(result, between(-Inf, Inf), n),
  list(n = "zero")
)
add_case(
  mc_density(logis, c(0, 2)), isTRUE(all.equal(result, dlogis(as.double(x), 1))),
  list(x = setdiff(names(awkward_values(1:2)), c("NULL", "text", "with text", "list")))
)
add_case(
  quantile.mc_dist(logis, c(0.1, 0.6)), isTRUE(all.equal(result, qlogis(as.double(probs), 1))),
  list(probs = c("NA", "NaN", "empty", "zero", "vector", "matrix", "with NA", "with NaN"))
)
add_case(
  plot.mc_dist(logis, c(-1, 2)), is.null(xlim) || is_near(mean(par("usr")[1:2]), mean(xlim)),
  list(xlim = c("with negative", "with huge"))
)

add_case(
  draw_inverse(function(p) qlogis(p, 1), n = 400), follows(result$sample, between(lower, upper), n),
  BOUNDS
)
add_case(draw_ars(log_law, n = 400), follows(result$sample, between(lower, upper), n), BOUNDS)
add_case(
  draw_rejection(log_law, wide, n = 400), follows(result$sample, between(lower, upper), n),
  c(BOUNDS, bound = "fraction", list(breaks = c("Inf", "-Inf", REAL, "vector")))
)
add_case(
  draw_sir(log_law, wide, n = 200, pool = 20000), follows(result$sample, between(lower, upper), n),
  BOUNDS
)
add_case(
  draw_conditional(list(a = logis, b = function(a) 2 * a), n = 400),
  follows(result$sample[, "b"] / 2, between(-Inf, Inf), n)
)

add_case(
  mc_integrate(function(x) prod(dlogis(x, 1)), -4, 3, n = 2000),
  estimates_mass(result, lower, upper),
  c(TOLERANCES, list(lower = c(FROM, "vector"), upper = c(UP_TO, "vector")))
)
add_case(mc_expect(function(x) x, logis, n = 2000), estimates(result, 1), TOLERANCES)
add_case(
  mc_importance(function(x) dlogis(x, 1), function(x) 0, wide, n = 2000),
  estimates(result, mass(lower, upper)),
  c(TOLERANCES, BOUNDS, target = "NULL")
)
add_case(
  mc_hit_or_miss(function(x) prod(dlogis(x, 1)), -4, 3, n = 20000, bound = 0.3),
  # With few hits or none, only the exact interval means anything.
  findInterval(prod(mass(lower, upper)), confint(result, level = 1 - 1e-6)) == 1,
  c(TOLERANCES, list(lower = c(FROM[-1], "vector"), upper = c(REAL, "vector"), bound = POSITIVE))
)
add_case(
  mc_cross_entropy(function(x) x, mc_dist("norm"), 3, n = 2000, pilot = 200, max_steps = 10),
  estimates(result, pnorm(-threshold)),
  c(TOLERANCES, list(threshold = c("negative", "zero", "fraction")))
)
add_case(
  mc_reweight(normals, function(x) -abs(x[1]), function(x) -2 * abs(x[1])),
  is_near(result$estimate[1], weighted.mean(cbind(x)[, 1], exp(-abs(cbind(x)[, 1]))), 1e-12),
  list(x = c("vector", "matrix", "with negative", "with huge"))
)
add_case(mc_delta(estimate, function(x) 2 * x), is_near(result$se, 2 * x$se))
add_case(
  mc_quantile(normals, c(0.3, 0.6)), is_near(result$estimate, sort(x)[ceiling(probs * length(x))]),
  list(x = c("vector", "with negative", "with huge"), probs = "vector")
)
add_case(
  mc_sample_size(sd = 30, mean = 2, tol = 0.1, rel_tol = 0.01),
  result == max(ceiling((qnorm(0.975) * sd / max(tol, rel_tol * abs(mean %||% 0)))^2), 1),
  c(TOLERANCES, list(sd = NOT_NEGATIVE, mean = REAL))
)
add_case(mc_compare(estimate, estimate), is_near(result$variance, 1000 * estimate$se^2))
add_case(
  confint.mc_estimate(estimate),
  is_near(result, object$estimate + qt(c(0.025, 0.975), 999) * object$se)
)
add_case(as.data.frame.mc_estimate(estimate), is_near(result$lower, confint(x)[1]))
add_case(print.mc_estimate(estimate), any(grepl(sprintf("%.2f", x$estimate), printed)))
add_case(
  plot.mc_estimate(estimate), all(findInterval(c(x$estimate, truth), par("usr")[3:4]) == 1),
  list(truth = REAL)
)
add_case(plot.mc_comparison(mc_compare(estimate)), identical(result, x), list(truth = REAL))

add_case(
  mc_bootstrap(unname(precip[1:10]), function(d) mean(atan(d)), n = 400),
  is_near(result$se / sd(rowMeans(cbind(atan(data)))), sqrt(NROW(data) - 1) / NROW(data), 0.02),
  list(data = c("vector", "matrix", "with Inf", "with negative", "with huge"))
)
add_case(
  confint.mc_bootstrap(bootstrap),
  is_near(result, quantile(object$replicates, c(0.025, 0.975), type = 6))
)
add_case(summary.mc_bootstrap(bootstrap), is_near(result$se, object$se))
add_case(as.data.frame.mc_bootstrap(bootstrap), is_near(result$lower, confint(x)[1]))
add_case(print.mc_bootstrap(bootstrap), any(grepl(sprintf("%.2f", mean(precip)), printed)))
add_case(plot.mc_bootstrap(bootstrap), findInterval(mean(precip), par("usr")[1:2]) == 1)

add_case(
  mc_study(function() 3, n = 3, truth = 1),
  # A `truth` of the wrong length shows only once there are results, which must not be lost.
  identical(result$summary$bias, if (length(truth) == 1) 3 - truth else NA_real_) &&
    any(grepl("`truth`", warned)) == (length(truth) > 1) && all(file.exists(checkpoint %||% ".")),
  list(truth = c(REAL, "vector"), checkpoint = "text")
)
add_case(mc_replay(study, 2), result == study$results$estimate[2])
add_case(
  summary.mc_study(study),
  is_near(result$bias, tapply(object$results$estimate, object$results$m, mean) - (truth %||% 1:2)),
  list(truth = REAL)
)
add_case(plot.mc_study(study), identical(result, x))

add_case(
  mc_translate(function(x) sum(atan(x)), c(1, 2)), is_near(result(example), sum(atan(example))),
  list(example = c(REAL, "vector", "with negative", "with huge"))
)
add_case(
  mc_gradient(function(x) sum(atan(x)), c(1, 2)), is_near(result, 1 / (1 + x^2)),
  list(x = c(REAL, "vector", "with negative", "with huge"))
)
add_case(print.mc_translation(mc_translate(function(x) exp(x), 1)), any(grepl("exp", printed)))

add_case(
  qmc_sobol(16, 2), nrow(result) == n && all(sort(floor(n * result[, 2])) == seq_len(n) - 1),
  list(n = "zero")
)
add_case(
  qmc_halton(9, 2), nrow(result) == n && all(sort(floor(n * result[, 2])) == seq_len(n) - 1),
  list(n = "zero")
)
add_case(
  qmc_discrepancy(c(0.2, 0.7)),
  {
    x <- as.matrix(points)
    pairs <- Reduce(`*`, lapply(asplit(x, 2), function(x) 1 - outer(x, x, pmax)))
    is_near(result^2, 3^-ncol(x) - 2 * mean(apply((1 - x^2) / 2, 1, prod)) + mean(pairs))
  },
  list(points = c("zero", "vector", "matrix"))
)
add_case(
  mc_check(estimate), identical(result, NO_CHECKS),
  list(x = setdiff(names(AWKWARD), "NULL"))
)
