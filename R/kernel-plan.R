# A kernel is only a description. Once the parameters are known, plan_kernel() turns it into a plan:
# the settings that C++ reads. It also adds the kernel's functions and updates to `setup`.

KERNEL_FORMAT <- 1L

# Every type of kernel has a line here. `check(kernel, name)` checks the fields of a saved kernel.
# `plan(kernel, space, setup, block)` returns the settings that C++ reads, and their `type` is the
# name under which the C++ class is registered.
kernel_methods <- function(type) {
  switch(type,
    rw = list(check = check_walk, plan = plan_walk),
    componentwise = list(check = check_componentwise, plan = plan_componentwise),
    slice = list(check = check_slice, plan = plan_slice),
    hmc = list(check = check_hmc, plan = plan_hamiltonian),
    nuts = list(check = check_nuts, plan = plan_hamiltonian),
    mh = list(check = check_mh, plan = plan_proposal),
    independence = list(check = check_independence, plan = plan_proposal),
    gibbs = list(check = check_gibbs, plan = plan_gibbs),
    cycle = list(check = check_composition, plan = plan_composition),
    mixture = list(check = check_kernel_mixture, plan = plan_composition),
    tempered = list(check = check_tempered, plan = plan_tempered)
  )
}

new_kernel <- function(type, label, block, ...) {
  stopifnot("The type needs a line in kernel_methods()." = !is.null(kernel_methods(type)))
  structure(
    list(type = type, label = label, block = check_block(block), ..., format = KERNEL_FORMAT),
    class = "mcmc_kernel"
  )
}

check_kernel <- function(x, name = deparse(substitute(x))) {
  if (!inherits(x, "mcmc_kernel")) {
    hint <- if (is.function(x)) "Call the function that makes the kernel, as in `kernel_rw()`."
    stop_argument(name, "a kernel such as `kernel_rw()`", x, hint)
  }
  check_saved_kernel(x, name)
}

check_saved_kernel <- function(kernel, name) {
  check_format(kernel, KERNEL_FORMAT, name)
  check_fields(
    kernel, name,
    label = is_string, block = optional(is_block), reason = optional(is_string),
    type = \(x) is_string(x) && !is.null(kernel_methods(x))
  )
  kernel_methods(kernel$type)$check(kernel, name)
  kernel
}

is_block <- function(x) length(x) > 0 && are_places(x)

check_block <- function(block) {
  if (!is.null(block) && !is_block(block)) {
    stop_argument("block", "the names or the positions of some parameters", block)
  }
  block
}

plan_kernel <- function(kernel, space, setup, block = seq_along(space$variables)) {
  if (!is.null(kernel$block)) block <- locate(kernel$block, space, "block")
  if (!space$has_target && !kernel$type %in% c("gibbs", "cycle", "mixture")) {
    hint <- "Only `kernel_gibbs()` can do without one."
    stop_argument("target", "a function", NULL, hint)
  }
  kernel_methods(kernel$type)$plan(kernel, space, setup, block)
}

# A planner adds its updates in the order in which C++ reports them. `kind` is "slice", "proposal",
# "gibbs", "swap", or "unconstrained" for any other step on the unconstrained scale.
# `draws` holds what check_updates() tests: the user's `fn` and its `density`, or a `spec`.
add_update <- function(setup, label, kind, block = integer(), draws = NULL) {
  update <- list(label = label, kind = kind, block = block, draws = draws)
  setup$updates[[length(setup$updates) + 1]] <- update
}

updates_since <- function(setup, count) setup$updates[seq_along(setup$updates) > count]

# The plan of a kernel that runs the parts in turn, or one of them at random.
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
