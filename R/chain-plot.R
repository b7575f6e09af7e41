#' Plot chains
#'
#' The plots behind `plot(fit)`, for any draws. Each chain has its own colour.
#'
#' * `"trace"`: the draws in order. Good chains overlap, with no trend.
#' * `"density"`: each chain's distribution, without the outer 0.5% on either side. A variable that
#'   takes few whole values gets its frequencies.
#' * `"acf"`: each chain's autocorrelations.
#' * `"mean"`: each chain's running mean. They should converge to one value.
#' * `"rank"`: how each chain's draws are spread over the ranks of all draws. The lines should be
#'   level.
#' * `"pairs"`: each variable against each other one, for 10 variables at most.
#' * `"intervals"`: the median and the central 50% and 90% of every variable, in one panel.
#'
#' @inheritParams chain-draws
#' @param type A character vector. Any of the first five types can be combined, side by side.
#' @param variables A character vector of names, where `"beta"` stands for all of `beta[1]`,
#'   `beta[2]` and so on, or a numeric vector of positions. They take as many pages as they need.
#'   `NULL` means as many as fit on one page; if that is not all, those with the worst R-hat.
#' @param ... Graphical arguments for each panel, such as `xlim` or `main`.
#' @return `x`, invisibly.
#' @family diagnostics
#' @examples
#' draws <- replicate(4, arima.sim(list(ar = 0.9), 1000))
#' chain_plot(draws)
#' chain_plot(draws, c("acf", "mean", "rank"))
#' @export
chain_plot <- function(x, type = c("trace", "density"), variables = NULL, ...) {
  draws <- check_draws(x)
  check_plot_type(type)
  if (nrow(draws) < 2) stop_argument("x", "at least two draws in each chain", draws)
  chosen <- if (!is.null(variables)) match_variables(variables, draws)
  if (identical(type, "pairs")) check_pairs(chosen %||% utils::head(variable_names(draws), 2))
  per_page <- variables_on_page(type)
  chosen <- chosen %||% worst_variables(draws, per_page)
  caption <- if (is.null(variables) && length(chosen) < dim(draws)[3]) {
    sprintf(
      "The %d of %s variables with the worst R-hat. Choose others with `variables`.",
      per_page, format_count(dim(draws)[3])
    )
  }
  names <- variable_names(draws)[chosen]
  draws <- draws[, , chosen, drop = FALSE]
  dimnames(draws) <- list(NULL, NULL, names)
  draws[!is.finite(draws)] <- NA
  if (identical(type, "pairs")) {
    plot_pairs(draws, caption, ...)
  } else {
    pages <- split(seq_along(names), (seq_along(names) - 1) %/% per_page)
    if (length(pages) > 1 && grDevices::dev.interactive(orNone = TRUE)) {
      asked <- grDevices::devAskNewPage(TRUE)
      on.exit(grDevices::devAskNewPage(asked))
    }
    for (page in pages) plot_page(draws[, , page, drop = FALSE], type, caption, ...)
  }
  invisible(x)
}

check_plot_type <- function(type) {
  combinable <- names(chain_panels())
  if (length(type) < 2) check_choice(type, c(combinable, "pairs", "intervals"))
  if (length(type) > 1) for (one in type) check_choice(one, combinable, "type")
  if (anyDuplicated(type)) stop_argument("type", "free of repeats", type)
}

# A short device gets fewer rows, because the margins would leave no room for the panels.
variables_on_page <- function(type) {
  rows <- min(max(floor((grDevices::dev.size()[2] - 0.4) / 0.95), 2), 5)
  if (length(type) > 1 || type == "pairs") {
    rows
  } else if (type == "intervals") {
    50
  } else {
    3 * min(rows, 4)
  }
}

# The positions of the `count` variables with the largest R-hat. An undefined R-hat counts as worst.
worst_variables <- function(draws, count) {
  if (dim(draws)[3] <= count) {
    return(seq_len(dim(draws)[3]))
  }
  rhat <- chain_statistics(draws, "rhat_rank")$values
  sort(order(-rhat, na.last = FALSE)[seq_len(count)])
}

match_variables <- function(variables, draws) {
  names <- variable_names(draws)
  if (length(variables) == 0 || !(is.numeric(variables) || is.character(variables))) {
    stop_argument("variables", "names or positions of variables", variables)
  }
  unique(unlist(lapply(variables, function(variable) {
    if (is.numeric(variable)) {
      return(check_count(variable, max = length(names), name = "variables"))
    }
    found <- which(names == variable | sub("\\[.*", "", names) == variable)
    if (length(found) == 0) stop_argument("variables", paste("among", list_names(names)), variable)
    found
  })))
}

plot_page <- function(draws, types, caption, ...) {
  if (identical(types, "intervals")) {
    return(plot_intervals(draws, caption, ...))
  }
  names <- variable_names(draws)
  draw_panels <- function() {
    for (i in seq_along(names)) {
      for (type in types) plot_chain_panel(matrix(draws[, , i], nrow(draws)), names[i], type, ...)
    }
  }
  if (length(names) * length(types) == 1) {
    draw_panels()
    chain_legend(ncol(draws), function(...) {
      graphics::legend("bottom", inset = c(0, 1), horiz = TRUE, bty = "n", xpd = NA, cex = 0.8, ...)
    })
  } else {
    grid <- c(length(names), length(types))
    if (min(grid) == 1) grid <- panel_grid(prod(grid))
    if (length(types) == 1 && length(names) > 4) grid <- c(ceiling(length(names) / 3), 3)
    with_chain_page(grid, ncol(draws), caption, draw_panels())
  }
}

with_chain_page <- function(grid, chains, caption, code, ...) {
  with_panels(grid, oma = c(if (is.null(caption)) 0 else 1.5, 0, 1.5, 0), ..., code = {
    force(code)
    chain_legend(chains, page_legend)
    if (!is.null(caption)) graphics::mtext(caption, 1, 0.3, outer = TRUE, cex = 0.75)
  })
}

# There is no legend for more chains than colours, because the colours then repeat.
chain_legend <- function(chains, draw_legend) {
  if (chains > 1 && chains <= length(PLOT_COLOURS)) {
    draw_legend(paste("chain", seq_len(chains)), col = plot_colours(chains), lwd = 2, seg.len = 1)
  }
}
