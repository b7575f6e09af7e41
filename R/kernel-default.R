# Chooses a kernel for the prepared target `fn`, and records why in the kernel's `reason`.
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

# Whether some parameter changes the target although its derivative is zero, such as a change point
# that appears only in a comparison. The gradient cannot guide NUTS along such a parameter.
has_stepped_coordinate <- function(fn, space) {
  value_and_gradient <- function(point) {
    is_inside <- all(point > space$lower & point < space$upper)
    if (is_inside) {
      tryCatch(unname(unlist(cpp_gradient(fn, cbind(point)))), buffon_error = function(error) NULL)
    }
  }
  # A round start is often a point of symmetry, where a derivative happens to be zero.
  start <- fn$example + 1e-4 * sin(seq_along(fn$example)) * pmax(abs(fn$example), 1e-3)
  is_stepped <- function(j) {
    offsets <- outer(c(-1, 1), 2^(-6:6)) * max(abs(start[j]), 1)
    value_and_derivative <- function(x) value_and_gradient(replace(start, j, x))[c(1, j + 1)]
    line <- matrix(as.double(unlist(lapply(start[j] + offsets, value_and_derivative))), 2)
    line <- line[, is.finite(line[1, ]), drop = FALSE]
    length(unique(line[1, ])) > 1 && isTRUE(all(line[2, ] == 0))
  }
  flat <- utils::head(which(value_and_gradient(start)[-1] == 0), MAX_PROBED)
  !is.null(Find(is_stepped, flat))
}

# The most parameters that a check of the target examines, since each costs many evaluations.
MAX_PROBED <- 10
