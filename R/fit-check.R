# Checks the fields that the methods of a fit read. `$run` is checked separately, where a run is
# continued, because users may drop draws from a fit or add variables to it.
check_fit <- function(x, name = "x") {
  check_fields(
    x, name,
    draws = \(draws) length(dim(draws)) == 3, acceptance = is.numeric, warmup = is_number,
    thin = is_number, method = is_string, engine = is_string, interrupted = optional(is_flag),
    nan_proposals = optional(is.numeric), divergences = optional(is.numeric),
    max_depth_hits = optional(is.numeric), energy = optional(numeric_of(NA, NA)),
    log_density = optional(numeric_of(NA, NA)), tuning = optional(\(x) is_list_of(x, is_update))
  )
}

is_update <- function(x) {
  is.list(x) && is_string(x$method) && is.character(x$variables) && is.numeric(x$acceptance)
}
