# The three estimates of the law of a portfolio's loss. Each is a list of the `table` that the user
# sees, the number of draws `n`, and `error(values)`: the standard error of the mean of a function
# with those values at the losses.

sum_beyond <- function(x) c(rev(cumsum(rev(x)))[-1], 0)

# From draws, weighted or not.
sampled_law <- function(sample) {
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

transformed_law <- function(portfolio, n, call) {
  unit <- common_unit(portfolio$exposure)
  portfolio$exposure <- round(portfolio$exposure / unit)
  total <- sum(portfolio$exposure)
  period <- stats::nextn(total + 1)
  batches <- min(n, 100)
  in_batch <- ceiling(n / batches)
  # With no factor to draw, one draw is exact.
  drawn <- if (all(portfolio$loadings == 0)) 1 else in_batch
  half <- matrix(cpp_loss_transforms(portfolio, period, batches, drawn, call), ncol = batches)
  laws <- apply(half, 2, function(transform) {
    whole <- c(transform, Conj(rev(transform[1 + seq_len(period - nrow(half))])))
    Re(stats::fft(whole, inverse = TRUE))[0:total + 1] / period
  })
  errors <- function(by_batch) {
    sqrt(rowSums((by_batch - rowMeans(by_batch))^2) / batches / (batches - 1))
  }
  probability <- rowMeans(laws)
  list(
    table = data.frame(
      loss = signif(unit * 0:total, 14), probability = pmax(probability, 0), se = errors(laws),
      tail = cummin(pmax(sum_beyond(probability), 0)), tail_se = errors(apply(laws, 2, sum_beyond))
    ),
    error = function(values) errors(values %*% laws), n = batches * in_batch
  )
}

# The greatest amount of which all exposures are whole multiples, by Euclid's algorithm.
common_unit <- function(exposure) {
  most_units <- 1e5
  least <- sum(exposure) / (most_units + 0.5)
  unit <- max(exposure)
  while (unit >= least) {
    excess <- abs(exposure - unit * round(exposure / unit))
    excess <- excess[excess > 1e-9 * exposure]
    if (length(excess) == 0) {
      return(unit)
    }
    # Measured against the largest exposure, so that rounding does not build up.
    divisor <- unit
    rest <- min(excess)
    while (rest > least / 2) {
      smaller <- abs(divisor - rest * round(divisor / rest))
      divisor <- rest
      rest <- smaller
    }
    unit <- if (divisor < unit) max(exposure) / round(max(exposure) / divisor) else 0
  }
  stop_buffon(
    "bad_argument",
    "For the FFT, `exposure` must be whole multiples of one amount, at most 100,000 in all.",
    "Round the exposures more coarsely, or use `method = \"importance\"`.",
    argument = "exposure"
  )
}

# The row of the table that holds a quantile, where its tail is moved by so many standard errors.
quantile_row <- function(table, level, errors = 0) {
  which(table$tail + errors * table$tail_se <= (1 - level) * (1 + 1e-9))[1]
}

measure_risk <- function(level, law) {
  table <- law$table
  row <- quantile_row(table, level)
  var <- table$loss[row]
  excess <- pmax(table$loss - var, 0)
  # The draws that reach the value at risk, or what they are worth.
  reaches <- as.double(table$loss >= var)
  if (sum(reaches * table$probability) < sqrt(9.5) * law$error(reaches)) {
    warn_buffon(
      "few_draws",
      sprintf("Too few draws reach `level` %s to trust its figures.", format(level, digits = 15)),
      "Raise `n`, or use `method = \"importance\"`."
    )
  }
  limits <- table$loss[c(quantile_row(table, level, -2), quantile_row(table, level, 2))]
  # The formula of Rockafellar and Uryasev (2002), in which an error in `var` has no first-order
  # part.
  data.frame(
    level = level, var = var, var_se = diff(limits) / 4,
    es = var + sum(excess * table$probability) / (1 - level),
    es_se = law$error(excess) / (1 - level)
  )
}

# The cross-entropy method: each pilot run aims at the worst tenth of the one before, until that
# reaches the value at risk.
choose_tilt <- function(portfolio, level, call, draws = 2000, most_rounds = 20) {
  smallest <- min(portfolio$exposure[portfolio$exposure > 0])
  tilt <- list(shift = NULL, loss = 0)
  call["report"] <- list(NULL)
  keys <- with_keyed_seed(call$key, replicate(most_rounds, stream_key(), simplify = FALSE))
  for (key in keys) {
    call$key <- key
    pilot <- cpp_sample_losses(portfolio, tilt, draws, TRUE, call)
    table <- sampled_law(pilot)$table
    var <- table$loss[quantile_row(table, level)]
    high <- sort(pilot$losses)[0.9 * draws]
    weights <- pilot$weights * (pilot$losses >= min(var, high) * (1 - 1e-9))
    shift <- drop(matrix(pilot$scores, ncol = draws) %*% weights) / sum(weights)
    # A factor whose shift is within its own noise would only add variance.
    noise <- sqrt(sum((weights / sum(weights))^2))
    is_done <- var <= high && tilt$loss > 0
    tilt <- list(
      shift = ifelse(abs(shift) > 2 * noise, shift, 0),
      loss = min(max(min(var, high), smallest), sum(portfolio$exposure) - smallest / 2)
    )
    if (is_done) break
  }
  tilt
}
