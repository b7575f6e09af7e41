# `fn` is the prepared target. The kernel's `reason` says why the choice fell as it did.
default_kernel <- function(fn, space, has_gradient) {
  obstacle <- if (isTRUE(fn$piecewise_constant)) {
    "the target is piecewise constant"
  } else if (has_gradient) {
    NULL
  } else if (fn$engine != "native") {
    "the target runs in R with no `gradient`"
  } else if (fn$has_steps || has_stepped_coordinate(fn, space)) {
    "the target has steps"
  }
  kernel <- if (is.null(obstacle)) kernel_nuts() else kernel_rw()
  kernel$reason <- obstacle %||% "the target has a gradient"
  kernel
}

# Whether some parameter changes the target but has no slope, as a change point does that enters
# only through a comparison. A gradient would lead NUTS nowhere in that direction.
has_stepped_coordinate <- function(fn, space) {
  value_and_slopes <- function(point) {
    is_inside <- all(point > space$lower & point < space$upper)
    if (is_inside) {
      tryCatch(unname(unlist(cpp_gradient(fn, cbind(point)))), buffon_error = function(error) NULL)
    }
  }
  # A round start is often a point of symmetry, where a slope is zero by chance.
  start <- fn$example + 1e-4 * sin(seq_along(fn$example)) * pmax(abs(fn$example), 1e-3)
  is_stepped <- function(j) {
    offsets <- outer(c(-1, 1), 2^(-6:6)) * max(abs(start[j]), 1)
    value_and_slope <- function(x) value_and_slopes(replace(start, j, x))[c(1, j + 1)]
    line <- matrix(as.double(unlist(lapply(start[j] + offsets, value_and_slope))), 2)
    line <- line[, is.finite(line[1, ]), drop = FALSE]
    length(unique(line[1, ])) > 1 && isTRUE(all(line[2, ] == 0))
  }
  flat <- utils::head(which(value_and_slopes(start)[-1] == 0), MAX_PROBED)
  !is.null(Find(is_stepped, flat))
}

# How many coordinates a search in R looks at.
MAX_PROBED <- 10
