# The result of reversible jump, and its methods.

finish_jump <- function(result, prepared, earlier = NULL) {
  run <- result$run
  run$draws <- bind_iterations(earlier$run$draws, result$draws)
  models <- run$recipe$models
  model <- matrix(as.integer(run$draws[, , 1]), ncol = ncol(run$starts))
  se_of <- function(k) {
    is_in <- (model == k) + 0
    if (length(unique(c(is_in))) < 2) NA_real_ else event_mcse(is_in)
  }
  each <- stats::setNames(seq_along(models), names(models))
  acceptance <- vapply(result$reports, \(report) acceptance_rate(list(lapply(report, sum))), 0)
  names(acceptance) <- vapply(prepared$plan$kernel$moves, function(move) move$label, "")
  fit <- structure(
    list(
      probability = vapply(each, function(k) mean(model == k), 0), se = vapply(each, se_of, 0),
      draws = split_by_model(run), model = model, acceptance = acceptance,
      engine = engine_of(prepared$setup$functions),
      warmup = run$warmup, thin = run$thin, interrupted = run$owed > 0, run = run
    ),
    class = "mcmc_jump_fit"
  )
  diagnose_jump(fit, prepared)
  fit
}

# The draws in each model, as a matrix with a column for each of its variables.
split_by_model <- function(run) {
  rows <- matrix(run$draws, ncol = dim(run$draws)[3])
  Map(function(model, k) {
    variables <- model$space$variables
    draws <- rows[rows[, 1] == k, 1 + seq_along(variables), drop = FALSE]
    colnames(draws) <- variables
    draws
  }, run$recipe$models, seq_along(run$recipe$models))
}

check_jump_fit <- function(x) {
  check_fields(
    x, "x",
    probability = is.numeric, se = \(se) numeric_of(length(x$probability))(se),
    model = \(model) is.matrix(model) && are_positions(model),
    draws = \(draws) is_list_of(draws, is.matrix) && length(draws) == length(x$probability),
    acceptance = some_numbers, engine = is_string, interrupted = is_flag
  )
}

#' @export
print.mcmc_jump_fit <- function(x, digits = 3, ...) {
  check_jump_fit(x)
  digits <- check_count(digits, max = 22)
  cat(sprintf(
    "Reversible jump: %s chains of %s draws, engine \"%s\"%s\n\n", format_count(ncol(x$model)),
    format_count(nrow(x$model)), x$engine, if (x$interrupted) ", interrupted" else ""
  ))
  print(model_table(x), digits = digits, row.names = FALSE)
  rates <- unique(signif(range(x$acceptance), 2))
  cat("\nAcceptance of moves: ", paste(rates, collapse = " to "), "\n", sep = "")
  print_checks(mc_check(x))
  invisible(x)
}

#' @export
summary.mcmc_jump_fit <- function(object, ...) {
  checked_table(model_table(check_jump_fit(object)), mc_check(object))
}

model_table <- function(fit) {
  data.frame(
    model = names(fit$probability), probability = unname(fit$probability), se = unname(fit$se)
  )
}

#' @export
mc_check.mcmc_jump_fit <- function(x) { # nolint: object_name_linter.
  recorded_checks(check_jump_fit(x)) %||% diagnose_again(x, prepare_jump, diagnose_jump)
}
