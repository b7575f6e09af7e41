#' Slice sampling kernel
#'
#' Moves each parameter in turn to a uniform draw from the interval where the density exceeds a
#' random level, found by stepping out and shrinking. It never rejects, and a poor `width` costs
#' time but little mixing. A parameter with bounds moves on an unconstrained scale.
#'
#' @inheritParams kernel-options
#' @param width A positive number, or a vector with one for each parameter: the size of the steps
#'   out. `NULL` means 1 until warm-up has tuned it.
#' @param adapt `TRUE` or `FALSE`: whether warm-up tunes the widths.
#' @param max_steps A whole number: the longest interval, in widths.
#' @inherit kernel-options return
#' @references Neal, R. M. (2003). Slice sampling. *Annals of Statistics* 31, 705-767.
#' @family kernels
#' @examples
#' log_gamma <- function(x) 2 * log(x) - x
#' mean(mcmc_sample(log_gamma, 1, lower = 0, kernel = kernel_slice(), threads = 2)$draws) # 3
#' @export
kernel_slice <- function(width = NULL, adapt = is.null(width), max_steps = 100, block = NULL) {
  new_kernel(
    "slice", "slice sampler", block,
    adapt = check_flag(adapt), width = check_scale(width), max_steps = check_count(max_steps)
  )
}

check_slice <- function(kernel, name) {
  check_fields(kernel, name, adapt = is_flag, width = optional(has_numbers), max_steps = is_number)
}

plan_slice <- function(kernel, space, setup, block) {
  widths <- spread_over_block(kernel$width %||% 1, block, space, "width")
  parts <- lapply(smallest_blocks(space, block), function(j) {
    add_update(setup, kernel$label, "slice", block[j])
    c(list(type = "slice", block = block[j], width = widths[j[1]]), kernel[c("adapt", "max_steps")])
  })
  plan_scan(parts, "systematic")
}
