#' How unevenly points fill the unit cube
#'
#' A discrepancy compares the fraction of the points in a box with the volume of that box.
#'
#' | `type` | boxes | summary |
#' |---|---|---|
#' | `"l2_star"` | with a corner at the origin | root mean square, by Warnock's formula |
#' | `"centred"` | with a corner at the nearest vertex | root mean square, over all projections |
#' | `"wraparound"` | anywhere, wrapping round the faces | root mean square, over all projections |
#' | `"star"` | with a corner at the origin | the largest gap; in one or two dimensions only |
#'
#' The time grows with the square of the number of points. The mean squares are differences of far
#' larger sums, so a result below about 1e-7 is mostly rounding.
#'
#' @param points A numeric matrix with a row for each point, or a vector, with values from 0 to 1.
#' @param type A string: which discrepancy.
#' @inheritParams shared-options
#' @return A number: the discrepancy itself, not its square.
#' @references Hickernell (1998), A generalized discrepancy and quadrature error bound, *Mathematics
#'   of Computation* 67.
#' @export
#' @examples
#' qmc_discrepancy(qmc_sobol(256, 2))
#' qmc_discrepancy(matrix(runif(512), 256))
qmc_discrepancy <- function(points, type = "l2_star", threads = NULL) {
  points <- check_matrix(points)
  numbers <- check_probabilities(points)
  types <- c("l2_star", "centred", "wraparound", if (NCOL(points) <= 2) "star")
  threads <- worker_threads(list(), check_threads(threads))
  if (check_choice(type, types) == "star") {
    return(star_discrepancy(matrix(numbers, NROW(points))))
  }
  cpp_discrepancy(numbers, NROW(points), type, threads)
}

# The largest gap is at a box whose sides pass through points, and which is either closed or open.
star_discrepancy <- function(points) {
  n <- nrow(points)
  points <- points[order(points[, 1]), , drop = FALSE]
  widths <- if (ncol(points) == 2) c(unique(points[, 2]), 1) else 1
  second <- if (ncol(points) == 2) points[, 2] else numeric(n)
  max(vapply(widths, function(width) {
    closed <- points[second <= width, 1]
    open <- c(points[second < width, 1], 1)
    max(seq_along(closed) / n - width * closed, width * open - (seq_along(open) - 1) / n)
  }, 0))
}
