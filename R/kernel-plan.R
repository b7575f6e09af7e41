# A kernel is a plain description. Once the parameters are known, `plan_kernel()` turns it into the
# list that C++ reads, and enters its functions and its updates in the run's `setup`.

new_kernel <- function(type, label, block, ...) {
  structure(
    list(
      type = type, label = label, block = check_block(block), ..., format = FORMATS[["mcmc_kernel"]]
    ),
    class = "mcmc_kernel"
  )
}

check_kernel <- function(x, name = deparse(substitute(x))) {
  if (!inherits(x, "mcmc_kernel")) {
    hint <- if (is.function(x)) "Call the function that makes the kernel, as in `kernel_rw()`."
    stop_argument(name, "a kernel such as `kernel_rw()`", x, hint)
  }
  check_saved(x, "mcmc_kernel", name)
}

check_block <- function(block) {
  if (!is.null(block) && (length(block) == 0 || !are_places(block))) {
    stop_argument("block", "the names or the positions of some parameters", block)
  }
  block
}

# One value for each coordinate of a block. A named vector is matched by name.
spread_over_block <- function(x, block, space, name) {
  if (length(x) > 1 && setequal(names(x), space$variables[block])) x <- x[space$variables[block]]
  rep_len(unname(check_numbers(x, size = c(1, length(block)), name = name)), length(block))
}

plan_kernel <- function(kernel, space, setup, block = seq_along(space$variables)) {
  if (!is.null(kernel$block)) block <- locate(kernel$block, space, "block")
  if (!space$has_target && !kernel$type %in% c("gibbs", "cycle", "mixture")) {
    hint <- "Only `kernel_gibbs()` can do without one."
    stop_argument("target", "a function", NULL, hint)
  }
  planner <- switch(kernel$type,
    rw = plan_walk,
    componentwise = plan_componentwise,
    slice = plan_slice,
    hmc = ,
    nuts = plan_hamiltonian,
    mh = ,
    independence = plan_proposal,
    gibbs = plan_gibbs,
    cycle = ,
    mixture = plan_composition,
    tempered = plan_tempered,
    stop_damaged("kernel$type")
  )
  planner(kernel, space, setup, block)
}

# Updates are entered in the order in which C++ reports them. `kind` is "free" for a Metropolis or
# Hamiltonian step on the scale without bounds, or "slice", "proposal", "gibbs", "swap" or "jump".
add_update <- function(setup, label, kind, block = integer()) {
  setup$updates[[length(setup$updates) + 1]] <- list(label = label, kind = kind, block = block)
}

updates_since <- function(setup, count) setup$updates[seq_along(setup$updates) > count]

# Runs the parts in turn, or one of them at random.
plan_scan <- function(parts, scan) {
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  list(
    type = if (scan == "random") "mixture" else "cycle",
    parts = parts, weights = rep(1, length(parts))
  )
}

describe_kernel <- function(kernel) {
  parts <- vapply(kernel$parts, describe_kernel, "")
  paste0(
    kernel$label,
    if (!is.null(kernel$block)) paste(" on", toString(kernel$block, width = 40)),
    if (length(parts) > 0) sprintf(" [%s]", paste(parts, collapse = "; "))
  )
}

#' @export
print.mcmc_kernel <- function(x, ...) {
  cat(strwrap(paste("MCMC kernel:", describe_kernel(check_kernel(x))), exdent = 2), sep = "\n")
  invisible(x)
}

#' Arguments that kernels share
#'
#' @param block The parameters that the kernel moves, while the others stay fixed: a character
#'   vector of names in `init` (a whole element such as `"z"`, or one number such as `"z[2]"`), or
#'   a numeric vector of positions. `NULL` means all.
#' @return A kernel: a list of class `mcmc_kernel`, for [mcmc_sample()] or [kernel_cycle()].
#' @name kernel-options
#' @keywords internal
NULL
