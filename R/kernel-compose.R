#' Kernels made of other kernels
#'
#' `kernel_cycle()` applies its kernels in turn in each iteration, and `kernel_mixture()` applies
#' one of them, chosen at random. Either leaves the target invariant if its parts do. Each part
#' tunes itself in warm-up.
#'
#' @param ... Kernels, or one list of them. A name sets the block of a kernel that has none.
#' @param weights A numeric vector with a positive weight for each kernel, in their order or with
#'   their names. `NULL` means equal ones.
#' @param block The block of the kernels that have none, as in [kernel_rw()].
#' @inherit kernel-options return
#' @family kernels
#' @examples
#' # Metropolis within Gibbs
#' y <- c(4.1, 5.6, 3.9, 6.2, 5.0, 4.7, 5.9, 4.4)
#' log_posterior <- function(mu, sigma) sum(dnorm(y, mu, sigma, log = TRUE)) - sigma
#' draw_mu <- function(sigma) rnorm(1, mean(y), sigma / sqrt(length(y)))
#' kernel <- kernel_cycle(kernel_gibbs(mu = draw_mu), sigma = kernel_rw())
#' fit <- mcmc_sample(
#'   log_posterior, c(mu = 0, sigma = 1),
#'   lower = c(sigma = 0), kernel = kernel, threads = 2
#' )
#' chain_summary(fit)
#' @export
kernel_cycle <- function(..., block = NULL) {
  new_kernel("cycle", "cycle", block, parts = unname(check_kernels(list(...))))
}

#' @rdname kernel_cycle
#' @export
kernel_mixture <- function(..., weights = NULL, block = NULL) {
  parts <- check_kernels(list(...))
  weights <- check_numbers(check_scale(weights) %||% rep(1, length(parts)), length(parts),
    name = "weights"
  )
  weights <- by_names(weights / max(weights), names(parts), "weights", "...")
  new_kernel("mixture", "mixture", block, parts = unname(parts), weights = weights)
}

#' Tempering, for separated modes
#'
#' Each chain runs a copy of `kernel` on the target raised to the power `1 / temperature`, for each
#' temperature, and neighbours propose to swap their states after every step. The hot copies cross
#' between modes freely. Only the draws at temperature 1 are kept.
#'
#' If `kernel` moves only some of the parameters, hot copies could not follow the others. Each step
#' then takes the chain's own state up the temperatures and down again, and accepts or rejects the
#' whole trip (Neal's tempered transitions). That needs more temperatures.
#'
#' The hottest temperature should be about as large as the fall in log density between the modes.
#' The fit's `tuning` holds the rate of each swap: add temperatures where one is below 0.2.
#'
#' @inheritParams kernel-options
#' @param kernel A kernel. Gibbs conditionals cannot be tempered.
#' @param temperatures An increasing numeric vector that starts at 1. `NULL` means a geometric
#'   ladder to 1000, with more temperatures in more dimensions.
#' @inherit kernel-options return
#' @references
#' Geyer, C. J. (1991). Markov chain Monte Carlo maximum likelihood. *Computing Science and
#' Statistics* 23, 156-163.
#'
#' Neal, R. M. (1996). Sampling from multimodal distributions using tempered transitions.
#' *Statistics and Computing* 6, 353-366.
#' @family kernels
#' @examples
#' two_modes <- function(x) log(0.3 * dnorm(x, -10) + 0.7 * dnorm(x, 10))
#' mean(mcmc_sample(two_modes, -10, kernel = kernel_tempered(), threads = 2)$draws > 0)
#' @export
kernel_tempered <- function(kernel = kernel_rw(), temperatures = NULL, block = NULL) {
  if (any(c("gibbs", "tempered") %in% kernel_types(check_kernel(kernel)))) {
    stop_buffon(
      "bad_argument", "`kernel` must hold no Gibbs kernel and no tempered one.",
      "Put such a kernel beside this one in `kernel_cycle()`.",
      argument = "kernel"
    )
  }
  if (!is.null(temperatures)) {
    temperatures <- check_numbers(temperatures)
    if (temperatures[1] != 1 || is.unsorted(temperatures, strictly = TRUE)) {
      stop_argument("temperatures", "an increasing vector that starts at 1", temperatures)
    }
  }
  new_kernel(
    "tempered", "tempering", block,
    parts = list(kernel), temperatures = temperatures
  )
}

check_composition <- function(kernel, name) {
  check_fields(kernel, name, parts = has_items)
  Map(check_saved_kernel, kernel$parts, sprintf("%s$parts[[%d]]", name, seq_along(kernel$parts)))
}

check_kernel_mixture <- function(kernel, name) {
  check_composition(kernel, name)
  check_fields(kernel, name, weights = weights_of(length(kernel$parts)))
}

check_tempered <- function(kernel, name) {
  check_fields(kernel, name, parts = \(x) length(x) == 1, temperatures = optional(has_numbers))
  check_composition(kernel, name)
}

kernel_types <- function(kernel) c(kernel$type, unlist(lapply(kernel$parts, kernel_types)))

# Checks and returns the arguments in `...`, which may also come as one list.
check_parts <- function(parts, check, expected) {
  is_listed <- length(parts) == 1 && is.null(names(parts)) && !is.object(parts[[1]])
  if (is_listed && is.list(parts[[1]])) parts <- parts[[1]]
  if (length(parts) == 0) stop_argument("...", paste("at least", expected), NULL)
  for (i in seq_along(parts)) check(parts[[i]], dot_name(parts, i))
  parts
}

check_kernels <- function(parts) {
  parts <- check_parts(parts, check_kernel, "a kernel")
  for (i in which(nzchar(names(parts)))) {
    parts[[i]]$block <- parts[[i]]$block %||% names(parts)[i]
  }
  parts
}

plan_composition <- function(kernel, space, setup, block) {
  parts <- lapply(kernel$parts, plan_kernel, space, setup, block)
  list(type = kernel$type, parts = parts, weights = kernel$weights)
}

plan_tempered <- function(kernel, space, setup, block) {
  before <- length(setup$updates)
  inner <- plan_kernel(kernel$parts[[1]], space, setup, block)
  size <- length(unique(unlist(lapply(updates_since(setup, before), `[[`, "block"))))
  is_parallel <- size == length(space$variables)
  # For a normal target, this many temperatures accept half of the swaps or a fifth of the trips.
  rungs <- if (is_parallel) ceiling(5.4 * sqrt(size)) + 1 else 30 * size
  temperatures <- kernel$temperatures %||% 1000^seq(0, 1, length.out = rungs)
  swaps <- sprintf("swap %.3g and %.3g", temperatures[-length(temperatures)], temperatures[-1])
  for (label in if (is_parallel) swaps else "tempered transition") add_update(setup, label, "swap")
  type <- if (is_parallel) "parallel tempering" else "tempered transitions"
  list(type = type, kernel = inner, temperatures = temperatures)
}
