# Estimates the distribution of a portfolio's loss. An estimate is a list of the `table` that the
# user sees, the number of draws `n`, and `error(values)`, which gives the standard error of the
# mean of a function that takes those values at the table's losses.

sum_beyond <- function(x) c(rev(cumsum(rev(x)))[-1], 0)

distribution_from_draws <- function(sample) {
  n <- length(sample$losses)
  # Sums of the same amounts in another order may differ in their last digits.
  losses <- sample$losses
  if (any(losses != trunc(losses))) losses <- signif(losses, 12)
  loss <- sort(unique(losses))
  weights <- if (length(sample$weights) > 0) sample$weights else rep(1, n)
  sums <- unname(rowsum(cbind(weights, weights^2), match(losses, loss)))
  error <- function(sum, squares) sqrt(pmax(squares / n - (sum / n)^2, 0) / (n - 1))
  list(
    table = data.frame(
      loss = loss, probability = sums[, 1] / n, se = error(sums[, 1], sums[, 2]),
      tail = sum_beyond(sums[, 1]) / n,
      tail_se = error(sum_beyond(sums[, 1]), sum_beyond(sums[, 2]))
    ),
    error = function(values) error(sum(values * sums[, 1]), sum(values^2 * sums[, 2])), n = n
  )
}

distribution_by_fft <- function(portfolio, n, control) {
  unit <- common_unit(portfolio$exposure)
  portfolio$exposure <- round(portfolio$exposure / unit)
  total <- sum(portfolio$exposure)
  period <- stats::nextn(total + 1)
  batches <- min(n, 100)
  batch_draws <- ceiling(n / batches)
  # With no loadings the factors do not matter, so one draw gives the exact distribution.
  drawn <- if (all(portfolio$loadings == 0)) 1 else batch_draws
  half <- matrix(cpp_loss_transforms(portfolio, period, batches, drawn, control), ncol = batches)
  pmfs <- apply(half, 2, function(transform) {
    whole <- c(transform, Conj(rev(transform[1 + seq_len(period - nrow(half))])))
    Re(stats::fft(whole, inverse = TRUE))[0:total + 1] / period
  })
  errors <- function(by_batch) {
    sqrt(rowSums((by_batch - rowMeans(by_batch))^2) / batches / (batches - 1))
  }
  probability <- rowMeans(pmfs)
  list(
    table = data.frame(
      loss = signif(unit * 0:total, 14), probability = pmax(probability, 0), se = errors(pmfs),
      tail = cummin(pmax(sum_beyond(probability), 0)), tail_se = errors(apply(pmfs, 2, sum_beyond))
    ),
    error = function(values) errors(values %*% pmfs), n = batches * batch_draws
  )
}

# Finds the greatest common divisor of the exposures by Euclid's algorithm, allowing for rounding.
common_unit <- function(exposure) {
  max_units <- 1e5
  min_unit <- sum(exposure) / (max_units + 0.5)
  unit <- max(exposure)
  while (unit >= min_unit) {
    excess <- abs(exposure - unit * round(exposure / unit))
    excess <- excess[excess > 1e-9 * exposure]
    if (length(excess) == 0) {
      return(unit)
    }
    divisor <- unit
    rest <- min(excess)
    while (rest > min_unit / 2) {
      smaller <- abs(divisor - rest * round(divisor / rest))
      divisor <- rest
      rest <- smaller
    }
    # The unit is recomputed from the largest exposure, so that rounding errors do not build up.
    unit <- if (divisor < unit) max(exposure) / round(max(exposure) / divisor) else 0
  }
  stop_buffon(
    "bad_argument",
    "For the FFT, `exposure` must be whole multiples of one amount, at most 100,000 in all.",
    "Round the exposures more coarsely, or use `method = \"importance\"`.",
    argument = "exposure"
  )
}

# Finds the row of a quantile, after adding `errors` standard errors to the tail probabilities.
quantile_row <- function(table, level, errors = 0) {
  which(table$tail + errors * table$tail_se <= (1 - level) * (1 + 1e-9))[1]
}

measure_risk <- function(level, distribution) {
  table <- distribution$table
  row <- quantile_row(table, level)
  var <- table$loss[row]
  excess <- pmax(table$loss - var, 0)
  limits <- table$loss[c(quantile_row(table, level, -2), quantile_row(table, level, 2))]
  # In this formula (Rockafellar and Uryasev 2002), an error in `var` has no first-order effect.
  data.frame(
    level = level, var = var, var_se = diff(limits) / 4,
    es = var + sum(excess * table$probability) / (1 - level),
    es_se = distribution$error(excess) / (1 - level)
  )
}

# Chooses the tilt by the cross-entropy method. Each pilot run aims at the worst tenth of the losses
# of the run before, until those reach the value at risk.
choose_tilt <- function(portfolio, level, control, draws = 2000, max_rounds = 20) {
  smallest <- min(portfolio$exposure[portfolio$exposure > 0])
  tilt <- list(shift = NULL, loss = 0)
  control["report"] <- list(NULL)
  keys <- with_keyed_seed(control$key, replicate(max_rounds, stream_key(), simplify = FALSE))
  for (key in keys) {
    control$key <- key
    pilot <- cpp_sample_losses(portfolio, tilt, draws, TRUE, control)
    table <- distribution_from_draws(pilot)$table
    var <- table$loss[quantile_row(table, level)]
    high <- sort(pilot$losses)[0.9 * draws]
    weights <- pilot$weights * (pilot$losses >= min(var, high) * (1 - 1e-9))
    shift <- drop(matrix(pilot$scores, ncol = draws) %*% weights) / sum(weights)
    # A shift that is within two standard errors of 0 would only add variance, so it is dropped.
    shift_se <- sqrt(sum((weights / sum(weights))^2))
    is_done <- var <= high && tilt$loss > 0
    tilt <- list(
      shift = ifelse(abs(shift) > 2 * shift_se, shift, 0),
      loss = min(max(min(var, high), smallest), sum(portfolio$exposure) - smallest / 2)
    )
    if (is_done) break
  }
  tilt
}
