#' Gibbs kernel
#'
#' Replaces each block of parameters by a draw from its full conditional distribution. With no other
#' kernel, the `target` of [mcmc_sample()] may be `NULL`, and the conditionals are then trusted. A
#' target that is given is evaluated at each kept draw, and the draws of up to six parameters are
#' tested against it. That finds errors such as a variance in place of a standard deviation.
#'
#' A function may also read the old value of its own block. So this kernel simulates any Markov
#' chain whose steps you can draw, such as `kernel_gibbs(x = function(x) rnorm(1, x / 2))`.
#'
#' @section Functions that draw:
#' A conditional or a proposal takes all the parameters in one argument, as the target does. Or it
#' names the parameters that it needs as its arguments, as in `function(mu, tau)`. It also gets the
#' data in `...` and `args` that it names.
#'
#' A result that has the names of its block's parameters is matched to them by name. The exception
#' is a rearrangement such as `p[c(2, 1)]`, whose names only say where the values came from.
#'
#' A function that draws with `rnorm()`, `runif()`, `rexp()`, `rgamma()`, `rbeta()`, `rchisq()`,
#' `rbinom()`, `rpois()` or `sample()` is translated, and draws from its chain's own stream. Any
#' other runs in R, with a state of R's generator for each chain. `set.seed()` governs both, but
#' they give different draws.
#'
#' @param ... Functions, or one list of them. Each returns a draw for its block as a numeric vector,
#'   and is named after the parameter that it draws. Unnamed functions take the elements of `init`
#'   in order.
#' @param scan A string. `"systematic"` draws every block in turn in each iteration; `"random"`
#'   draws one, chosen at random.
#' @param block `NULL`, or the blocks in place of the functions' names: a list with a vector of
#'   names or positions for each function, or one such vector for a single function.
#' @inherit kernel-options return
#' @family kernels
#' @examples
#' y <- c(4.1, 5.6, 3.9, 6.2, 5.0, 4.7, 5.9, 4.4)
#' n <- length(y)
#' # Priors: mu ~ N(0, 10^2) and precision tau ~ Gamma(1, 1)
#' conditionals <- kernel_gibbs(
#'   mu = function(tau) rnorm(1, tau * sum(y) / (0.01 + n * tau), 1 / sqrt(0.01 + n * tau)),
#'   tau = function(mu) rgamma(1, 1 + n / 2, 1 + sum((y - mu)^2) / 2)
#' )
#' chain_summary(mcmc_sample(NULL, c(mu = 0, tau = 1), kernel = conditionals, threads = 2))
#' @export
kernel_gibbs <- function(..., scan = "systematic", block = NULL) {
  conditionals <- check_parts(list(...), check_function, "a function")
  given <- names(conditionals) %||% character(length(conditionals))
  blocks <- if (is.null(block)) {
    lapply(given, function(name) if (nzchar(name)) name)
  } else {
    if (is.list(block)) block <- by_names(block, names(conditionals), "block", "...")
    lapply(if (is.list(block)) block else list(block), check_block)
  }
  if (length(blocks) != length(conditionals)) {
    stop_argument("block", sprintf("a list of %d blocks", length(conditionals)), block)
  }
  label <- paste0(
    if (check_choice(scan, c("systematic", "random")) == "random") "random-scan ", "Gibbs",
    if (all(lengths(blocks) > 0)) paste(" on", toString(unlist(blocks), width = 40))
  )
  new_kernel(
    "gibbs", label, NULL,
    conditionals = unname(conditionals), blocks = blocks, scan = scan
  )
}

check_gibbs <- function(kernel, name) {
  check_fields(
    kernel, name,
    conditionals = \(x) is_list_of(x, is.function), scan = is_string,
    blocks = \(x) is.list(x) && length(x) == length(kernel$conditionals)
  )
}

plan_gibbs <- function(kernel, space, setup, block) {
  plan_one <- function(conditional, block) {
    name <- toString(unique(space$parts[block]), width = 30)
    draw <- add_draw(setup, conditional, space, block, paste("conditional of", name))
    fn <- setup$functions[[draw]]
    block <- block_of_result(fn, block, space)
    add_update(setup, "Gibbs", "gibbs", block)
    list(type = "gibbs", block = block, draw = draw, label = fn$label)
  }
  plan_scan(Map(plan_one, kernel$conditionals, gibbs_blocks(kernel, space, block)), kernel$scan)
}

gibbs_blocks <- function(kernel, space, whole) {
  blocks <- lapply(kernel$blocks, check_block)
  if (all(lengths(blocks) > 0)) {
    return(lapply(blocks, locate, space, "block"))
  }
  if (length(blocks) == 1) {
    return(list(whole))
  }
  parts <- space$parts[whole]
  in_order <- unname(split(whole, factor(parts, unique(parts))))
  if (any(lengths(blocks) > 0) || length(in_order) != length(blocks)) {
    stop_buffon(
      "bad_argument",
      sprintf(
        "`kernel_gibbs()` cannot match its %d functions to the parameters %s.",
        length(blocks), toString(unique(parts), width = 60)
      ),
      "Name every function after the parameter that it draws."
    )
  }
  in_order
}
