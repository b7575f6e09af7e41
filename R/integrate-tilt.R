# The proposals of the cross-entropy method are mixtures of exponential tilts of one distribution.
# A tilt is fixed by the mean `m` of a statistic t(x), and its log density is a function of x alone
# plus sum(t(x) * natural(m)) - cumulant(m). Each `m` here is a matrix with a row for each tilt.

MAX_TILTS <- 32

# For each family, a function of its parameters that gives those functions, and `dist(m)`.
# Probabilities stay away from 0 and 1 by `clamp()`, so that every value can still be drawn.
TILTS <- local({
  tilt <- function(natural, cumulant, dist, statistic = identity, clamp = identity) {
    list(natural = natural, cumulant = cumulant, dist = dist, statistic = statistic, clamp = clamp)
  }
  shift <- function(statistic, dist) tilt(identity, \(m) rowSums(m^2) / 2, dist, statistic)
  normal <- function(family, mean, sd, link) {
    shift(\(x) (link(x) - mean) / sd, \(m) mc_dist(family, mean + sd * m, sd))
  }
  stretch <- function(shape, dist = \(m) mc_dist("gamma", shape = shape, scale = m / shape), ...) {
    tilt(\(m) -shape / m, \(m) shape * log(m), dist, ..., clamp = \(m) pmax(m, 1e-300))
  }
  trials <- function(size, prob, dist) {
    size <- max(size, 1)
    ends <- size * pmin(pmax(0.01 * prob + c(0, 0.99), 1e-300), 1 - 1e-15)
    tilt(
      \(m) stats::qlogis(m / size), \(m) -size * log1p(-m / size), \(m) dist(m / size),
      clamp = \(m) pmin(pmax(m, ends[1]), ends[2])
    )
  }
  at_least <- function(mean) \(m) pmax(m, 0.01 * mean, 1e-300)
  list(
    norm = \(p) normal("norm", p[["mean"]] %||% 0, p[["sd"]] %||% 1, identity),
    lnorm = \(p) normal("lnorm", p[["meanlog"]] %||% 0, p[["sdlog"]] %||% 1, log),
    mvnorm = function(p) {
      p <- normal_parameters(new_dist("mvnorm", p))
      shift(
        \(x) t(backsolve(p$root, t(x) - p$mean, transpose = TRUE)),
        \(m) do.call(mc_dist, c("mvnorm", p$given, list(mean = p$mean + drop(m %*% p$root))))
      )
    },
    exp = \(p) stretch(1, \(m) mc_dist("exp", rate = 1 / m)),
    gamma = \(p) stretch(p$shape),
    chisq = \(p) stretch(p$df / 2),
    weibull = function(p) {
      stretch(1, \(m) mc_dist("weibull", shape = p$shape, scale = m^(1 / p$shape)), \(x) x^p$shape)
    },
    bernoulli = \(p) trials(1, p[["prob"]] %||% 0.5, \(prob) mc_dist("bernoulli", prob)),
    binom = \(p) trials(p$size, p$prob, \(prob) mc_dist("binom", p$size, prob)),
    pois = \(p) tilt(log, identity, \(m) mc_dist("pois", m), clamp = at_least(p$lambda)),
    geom = function(p) {
      dist <- \(m) mc_dist("geom", 1 / (1 + m))
      tilt(\(m) -log1p(1 / m), log1p, dist, clamp = at_least(1 - p$prob))
    }
  )
})

# The `mean` of a multivariate normal, the Cholesky `root` of its covariance, and the `given` matrix.
normal_parameters <- function(dist) {
  p <- dist$parameters
  given <- p[names(p) != "mean"]
  spec <- dist_spec(dist, "draw")
  d <- length(spec$lower)
  cov <- given$cov %||% given$sigma %||% solve(given$precision %||% diag(d))
  mean <- stats::setNames(rep_len(p[["mean"]] %||% 0, d), spec$names)
  list(mean = mean, root = unname(chol(cov)), given = given)
}

check_tiltable <- function(dist) {
  if (dist$family == "product") {
    lapply(dist$parameters$dists, check_tiltable)
  } else if (!dist$family %in% names(TILTS) || any(is.finite(c(dist$lower, dist$upper)))) {
    stop_buffon(
      "bad_argument",
      sprintf("`dist` must be made of the families %s, not truncated.", toString(names(TILTS))),
      "Write your variables as functions of such ones, or give `mc_importance()` a proposal.",
      argument = "dist"
    )
  }
}

# The functions of TILTS for any `dist`, and `from_scores(z)`, which turns normal scores into points.
tilt_family <- function(dist) {
  if (dist$family != "product") {
    return(c(TILTS[[dist$family]](dist$parameters), from_scores = \(z) from_scores(dist, z)))
  }
  parts <- lapply(dist$parameters$dists, tilt_family)
  sizes <- unlist(fields_of(dist$parameters$dists, "dimension"))
  columns <- split(seq_len(sum(sizes)), rep(seq_along(parts), sizes))
  by_part <- function(name) {
    \(x) do.call(cbind, Map(\(part, j) part[[name]](x[, j, drop = FALSE]), parts, columns))
  }
  cumulants <- by_part("cumulant")
  c(
    sapply(c("statistic", "natural", "clamp", "from_scores"), by_part, simplify = FALSE),
    cumulant = \(m) rowSums(cumulants(m)),
    dist = \(m) mc_dist("product", Map(\(part, j) part$dist(m[j]), parts, columns))
  )
}

# For a multivariate normal, it gives the likeliest point in the direction of `z` at its distance.
from_scores <- function(dist, z) {
  if (dist$family != "mvnorm") {
    log_p <- stats::pnorm(-c(z), log.p = TRUE)
    return(cbind(quantile.mc_dist(dist, log_p, lower.tail = FALSE, log.p = TRUE)))
  }
  p <- normal_parameters(dist)
  whitened <- z %*% (t(p$root) / sqrt(colSums(p$root^2)))
  whitened <- whitened * sqrt(rowSums(z^2) / pmax(rowSums(whitened^2), 1e-300))
  whitened %*% p$root + rep(p$mean, each = nrow(z))
}

# A `mixture` has the `means` of its tilts, and their `shares` of the event. A tenth of the draws is
# divided equally, so that a region which looks small at one step is still seen at the next.
sampling_shares <- function(mixture) 0.9 * mixture$shares + 0.1 / length(mixture$shares)

mixture_dist <- function(family, mixture) {
  tilts <- lapply(seq_along(mixture$shares), \(k) family$dist(mixture$means[k, ]))
  if (length(tilts) == 1) tilts[[1]] else mc_dist_mixture(tilts, sampling_shares(mixture))
}

# Log densities up to a function of the point, with a row for each point and a column for each tilt.
tilt_log_densities <- function(family, means, statistics, shares = 1) {
  offsets <- log(shares) - c(family$cumulant(means))
  tcrossprod(statistics, family$natural(means)) + rep(offsets, each = nrow(statistics))
}

row_log_sum_exp <- function(x) {
  top <- x[cbind(seq_len(nrow(x)), max.col(x, "first"))]
  top + log(rowSums(exp(x - top)))
}

# Refits `mixture` to points with `weights` that sum to 1. It adds a tilt around the point that is
# fitted worst, for as long as that raises the likelihood by more than chance would.
fit_tilts <- function(family, mixture, statistics, weights) {
  fit <- merge_tilts(family, run_em(family, mixture, statistics, weights))
  while (length(fit$shares) < MAX_TILTS) {
    log_q <- row_log_sum_exp(tilt_log_densities(family, fit$means, statistics, fit$shares))
    own <- family$clamp(statistics)
    misfit <- rowSums(statistics * family$natural(own)) - family$cumulant(own) - log_q
    worst <- own[which.max(weights * misfit^4), , drop = FALSE]
    nearness <- tilt_log_densities(family, worst, statistics) - log_q
    near <- weights * (rank(-nearness, ties.method = "first") <= 1 + length(weights) / 30)
    added <- family$clamp(crossprod(near / sum(near), statistics))
    larger <- run_em(family, add_tilts(fit, added), statistics, weights)
    larger <- merge_tilts(family, larger)
    gain <- (larger$log_likelihood - sum(weights * log_q)) / sum(weights^2)
    if (length(larger$shares) <= length(fit$shares) || gain < ncol(statistics) + 5) break
    fit <- larger
  }
  fit
}

add_tilts <- function(mixture, means) {
  count <- length(mixture$shares)
  shares <- c(count * mixture$shares, rep(1, nrow(means)))
  list(means = rbind(mixture$means, means), shares = shares / sum(shares))
}

# Expectation and maximisation. A tilt with no part in the event is dropped.
run_em <- function(family, mixture, statistics, weights) {
  for (iteration in seq_len(if (length(mixture$shares) == 1) 1 else 5)) {
    log_parts <- tilt_log_densities(family, mixture$means, statistics, mixture$shares)
    log_q <- row_log_sum_exp(log_parts)
    owned <- weights * exp(log_parts - log_q)
    owned <- owned[, colSums(owned) > 1e-6, drop = FALSE]
    mixture <- list(
      means = family$clamp(crossprod(owned, statistics) / colSums(owned)),
      shares = colSums(owned) / sum(owned), log_likelihood = sum(weights * log_q)
    )
  }
  mixture
}

# Joins tilts whose symmetric Kullback-Leibler divergence is below 1.
merge_tilts <- function(family, mixture) {
  products <- tcrossprod(family$natural(mixture$means), mixture$means)
  divergences <- outer(diag(products), diag(products), `+`) - products - t(products)
  group <- max.col(divergences < 1, "first")
  shares <- c(rowsum(mixture$shares, group))
  mixture$means <- unname(rowsum(mixture$shares * mixture$means, group)) / shares
  mixture$shares <- shares
  mixture
}
