#' Reversible jump between models
#'
#' Samples a model and its parameters together. Each iteration updates the parameters of the current
#' model with that model's kernel, and then proposes one of the moves that lead from it.
#'
#' The targets of the models are compared, so each must be the full log likelihood plus the full log
#' prior: drop only a constant that all of them share.
#'
#' Each model's kernel is first tuned on its own for `warmup` iterations, and then the chain warms
#' up for as many again. The chains start in different models, in the order of `models`.
#'
#' @section Checks:
#' A move's densities are tested on draws of their own, unless those are whole numbers. Its
#' `inverse` and `log_jacobian` are tested at states that the chains visited. It is also a warning
#' if the chains seldom change model, or never visit one that Laplace's approximation finds
#' probable. No check can tell that a target lacks a normalising constant. See [mc_check()].
#'
#' @inheritParams mcmc_sample
#' @param models A list of two or more results of [mcmc_model()], usually named.
#' @param moves A result of [mcmc_move()], or a list of them. They must connect all the models.
#' @param ... Data. Each function gets those that it names as arguments.
#' @param chains A whole number: how many chains.
#' @return A list of class `mcmc_jump_fit`, which [mcmc_continue()] can extend:
#'   * `probability` and `se`: each model's posterior probability and its Monte Carlo standard
#'     error, which is `NA` for a model that the chains never entered or never left.
#'   * `draws`: for each model, a matrix of the draws made in it, with a column for each variable.
#'   * `model`: the model's number at each draw, as a matrix of iterations by chains.
#'   * `acceptance`: each move's rate after warm-up, over both directions.
#'   * `engine`, `warmup`, `thin`, `interrupted` and `run`, as for [mcmc_sample()].
#' @references Green, P. J. (1995). Reversible jump Markov chain Monte Carlo computation and
#'   Bayesian model determination. *Biometrika* 82, 711-732.
#' @examples
#' # Is the mean zero?
#' y <- c(0.9, -0.4, 1.3, 0.2, 1.1, -0.3, 0.8, 1.5)
#' models <- list(
#'   zero = mcmc_model(function() sum(dnorm(y, log = TRUE))),
#'   free = mcmc_model(
#'     function(mu) sum(dnorm(y, mu, log = TRUE)) + dnorm(mu, log = TRUE),
#'     init = c(mu = 0)
#'   )
#' )
#' birth <- mcmc_move(
#'   "zero", "free",
#'   draw = function() rnorm(1, 0.5, 0.5),
#'   log_density = function(u) dnorm(u, 0.5, 0.5, log = TRUE)
#' )
#' mcmc_jump(models, birth, threads = 2)
#' @export
mcmc_jump <- function(models, moves, ..., n = 1000, chains = 4, warmup = 1000, thin = 1,
                      args = list(), engine = "auto", threads = NULL, progress = interactive()) {
  sampler <- list(models = check_models(models), data = NULL)
  sampler$moves <- check_moves(moves, names(sampler$models))
  n <- check_count(n)
  chains <- check_count(chains, max = MAX_CHAINS)
  thin <- check_count(thin)
  warmup <- check_count(warmup, min = 0)
  threads <- check_threads(threads)

  with_checks({
    sampler$data <- check_data(list(...), args, sampler)
    check_data_are_named(sampler)
    prepared <- prepare_jump(sampler, check_engine(engine), warmup)
    size <- length(prepared$plan$variables)
    check_run_size(n, chains, size, thin)
    chosen <- fields_of(prepared$plan$kernel$models, "chosen")
    for (k in seq_along(models)) sampler$models[[k]]$kernel <- chosen[[k]]
    starts <- rbind(rep_len(seq_along(models), chains), matrix(0, size - 1, chains))
    run <- new_run(starts, FALSE, warmup, thin)
    run$recipe <- freeze_functions(sampler)
    finish_jump(advance_run(run, prepared$plan, prepared$setup, n, threads, progress), prepared)
  })
}

#' A model for reversible jump
#'
#' @inheritParams mcmc_sample
#' @param target A function of the parameters: their log likelihood plus their log prior, with the
#'   normalising constants of both.
#' @param init A start where the target is finite: a numeric vector or a named list. `NULL` is for
#'   a model with no parameters, whose target takes none.
#' @param prior A positive number: the model's prior probability, up to a common factor.
#' @return A list of class `mcmc_model`, for [mcmc_jump()].
#' @examples
#' mcmc_model(function(rate) dpois(3, rate, log = TRUE) + dexp(rate, log = TRUE), 1, lower = 0)
#' @export
mcmc_model <- function(target, init = NULL, prior = 1, kernel = NULL, lower = -Inf, upper = Inf,
                       gradient = NULL) {
  starts <- list(init = if (length(init) > 0) init)
  model <- new_model(check_function(target), starts, kernel, lower, upper, gradient, TRUE)
  model$prior <- check_positive(prior)
  structure(c(model, format = MODEL_FORMAT), class = "mcmc_model")
}

MODEL_FORMAT <- 1L

check_jump_model <- function(model, name) {
  check_format(model, MODEL_FORMAT, name)
  check_saved_model(model, name, target = is.function, prior = is_number)
}

check_saved_jump_run <- function(run, name) {
  check_fields(run, name, draws = numeric_of(NA, NA, NA))
  name <- paste0(name, "$recipe")
  check_fields(run$recipe, name, models = has_items, moves = has_items, data = is.list)
  for (model in run$recipe$models) check_jump_model(model, paste0(name, "$models"))
  for (move in run$recipe$moves) check_saved_move(move, paste0(name, "$moves"))
}

#' @export
print.mcmc_model <- function(x, ...) {
  check_jump_model(x, "x")
  parameters <- toString(unique(x$space$parts), width = 60)
  cat("Model with ", if (nzchar(parameters)) "parameters " else "no parameters", parameters, "\n",
    sep = ""
  )
  invisible(x)
}

check_list_of <- function(x, class, min_length, check, name) {
  if (!is.list(x) || length(x) < min_length || !all(vapply(x, inherits, NA, class))) {
    stop_argument(name, sprintf("a list of %d or more results of `%s()`", min_length, class), x)
  }
  for (item in x) check(item, name)
}

check_models <- function(models) {
  check_list_of(models, "mcmc_model", 2, check_jump_model, "models")
  given <- names(models) %||% character(length(models))
  names(models) <- ifelse(nzchar(given), given, seq_along(models))
  if (anyDuplicated(names(models))) stop_argument("models", "a list with distinct names", models)
  models
}

check_data_are_named <- function(sampler) {
  wanted <- unlist(rapply(sampler[c("models", "moves")], argument_names, "function", how = "list"))
  unused <- setdiff(names(sampler$data) %||% character(length(sampler$data)), wanted)
  if (length(unused) > 0 && !"..." %in% wanted) {
    stop_buffon(
      "bad_argument",
      sprintf("No model or move has an argument for the data named \"%s\".", unused[1]),
      UNUSED_DATA_HINT
    )
  }
}

# The chain's state is the model's number and then its parameters, padded with NaN.
prepare_jump <- function(sampler, engines, warmup) {
  setup <- new_setup(sampler$data, engines, warmup)
  models <- lapply(seq_along(sampler$models), plan_jump_model, sampler$models, setup)
  moves <- lapply(sampler$moves, plan_move, sampler$models, setup)
  setup$is_hamiltonian <- FALSE
  size <- 1 + max(vapply(models, function(model) length(model$start), 0))
  plan <- list(
    density = plan_density(list(lower = rep(-Inf, size), upper = rep(Inf, size))),
    kernel = list(type = "jump", models = models, moves = moves),
    variables = as.character(seq_len(size))
  )
  list(plan = plan, setup = setup)
}

plan_jump_model <- function(k, models, setup) {
  model <- models[[k]]
  label <- paste("target of model", names(models)[k])
  size <- length(model$space$flat)
  plan <- if (size > 0) {
    select <- function(points) points[1 + seq_len(size), points[1, ] == k, drop = FALSE]
    plan_model(model, setup, data_named_by(model$target, setup$data), label, select)
  } else {
    constant <- constant_target(model$target, setup$data, label)
    list(density = plan_density(model$space, constant = constant), kernel = list(type = "cycle"))
  }
  c(plan, list(start = model$space$flat, log_prior = log(model$prior)))
}

constant_target <- function(target, data, label) {
  caller <- function(point) as_many_as_taken(list(numeric()), target, names(data))
  fn <- user_function(target, 0, data_named_by(target, data), "r", label, caller = caller)
  if (!is.finite(fn$result)) {
    stop_buffon("bad_start", sprintf("`%s` is %s.", label, fn$result), data_hints(list(fn)))
  }
  if (fn$result >= 0) check_constant_scale(target, label)
  fn$result
}

# check_log_scale() follows the parameters through a function, and this target has none.
check_constant_scale <- function(target, label) {
  called <- grep("^d", all.names(body(target)), value = TRUE)
  densities <- called[sub("^d", "q", called) %in% getNamespaceExports("stats")]
  if (length(densities) > 0 && !any(grepl("log|\\bT(RUE)?\\b", deparse(body(target))))) {
    problem <- "`%s` is taken for a log density, but `%s()` gives a plain density."
    warn_buffon("log_scale", sprintf(problem, label, densities[1]), "Give it `log = TRUE`.")
  }
}
