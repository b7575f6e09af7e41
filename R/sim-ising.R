#' Simulate the Ising model
#'
#' Spins of 1 and -1 have a probability proportional to `exp(-beta * energy)`. The energy is minus
#' the sum of `coupling * s[i] * s[j]` over pairs, each counted once, less the sum of `field *
#' s[i]`. On a square lattice the critical `beta` is then 0.440687, and spins that all agree have an
#' energy of -2 a site. Along a side of 2 the two sites are neighbours twice over.
#'
#' A `"gibbs"` sweep draws each spin from its conditional distribution. A `"metropolis"` sweep
#' proposes to flip each spin, but skips one in ten at random so that the chain cannot be periodic.
#' `"wolff"` flips whole clusters, and is by far the best near the critical point. Its sweep is a
#' fixed number of clusters, set in the warm-up to flip about as many spins as there are sites.
#'
#' Below the critical temperature the first two methods keep to one sign for a very long time. The
#' mean magnetisation and its error then describe that phase only. A note says so for a system of
#' more than 64 sites with no field, and a warning for any other in which the second phase matters.
#' A warning also says if a lattice is caught in domains, or if the sweeps are worth fewer than 20
#' independent ones. No check can tell that competing couplings have trapped the spins.
#'
#' @param size Whole numbers: the one to three sides of a periodic lattice, such as `c(32, 32)`.
#'   Leave it out if `coupling` is a matrix.
#' @param beta A number, 0 or more: the inverse temperature.
#' @param ... Not used, except as graphical arguments for `plot()`.
#' @param n,warmup Whole numbers: how many sweeps to keep, and how many to discard before them.
#' @param method A string: `"gibbs"`, `"metropolis"` or `"wolff"`.
#' @param field A number, or one for each site.
#' @param coupling A number, for the neighbours on a lattice; or a symmetric matrix, dense or
#'   sparse, with a row for each site and zeros on its diagonal.
#' @param init `"up"`, `"down"`, `"random"`, or a spin for each site, such as the `$spins` of an
#'   earlier run. `NULL` lines all spins up, on the side that the field favours.
#' @inheritParams shared-options
#' @return A list of class `sim_ising`:
#'   * `magnetisation`, `energy`: the mean spin and the energy per site, after each sweep.
#'   * `spins`: the last configuration, shaped like the lattice.
#'   * `size`, `beta`, `method` and `engine` (always `"native"`).
#'
#'   `summary()` gives a data frame with the `estimate` and its Monte Carlo error `se` for the
#'   magnetisation, its absolute value, the energy, the specific heat, and the susceptibility from
#'   the absolute magnetisation, all per site.
#' @references Wolff, U. (1989). Collective Monte Carlo updating for spin systems. *Physical Review
#'   Letters*, 62, 361-364.
#' @export
#' @examples
#' set.seed(1)
#' cold <- sim_ising(c(32, 32), beta = 0.5, n = 4000) # the magnetisation tends to 0.9113
#' cold
#' plot(sim_ising(c(64, 64), beta = 0.44, n = 600, warmup = 100, method = "wolff"))
#'
#' # Three spins that cannot all differ.
#' sim_ising(beta = 1, coupling = diag(3) - 1, field = 0.2)
sim_ising <- function(size, beta, ..., n = 1000, warmup = 1000, method = "gibbs", field = 0,
                      coupling = 1, init = NULL, progress = interactive()) {
  check_no_dots(...)
  size <- if (!missing(size)) size
  system <- if (is.null(dim(coupling))) {
    ising_lattice(size, coupling)
  } else {
    ising_graph(size, coupling)
  }
  sites <- prod(system$size)
  system$beta <- check_number(if (!missing(beta)) beta, min = 0, name = "beta")
  system$method <- check_choice(method, ISING_METHODS)
  field <- check_numbers(drop_dim(field), c(1, sites), name = "field")
  n <- check_count(n, max = MAX_STEPS)
  warmup <- check_count(warmup, min = 0, max = MAX_STEPS)
  control <- simulation_control(1, progress, sites * (n + warmup))
  with_checks({
    field <- unname(by_names(field, system$labels, "field", "coupling"))
    system$field <- if (all(field == field[1])) field[1] else field
    init <- by_names(init, system$labels, "init", "coupling")
    system$spins <- initial_spins(init %||% if (sum(field) < 0) "down" else "up", sites)

    run <- cpp_run_ising(system, warmup, n, control)
    if (length(system$size) > 1) dim(run$spins) <- system$size
    x <- structure(c(run, list(
      size = system$size, beta = system$beta, method = method, engine = "native",
      format = ISING_FORMAT
    )), class = "sim_ising")
    check_domains(x, system)
    check_phases(x, system$field)
    check_sweeps(x)
    x
  })
}

ISING_FORMAT <- 1L
ISING_METHODS <- c("gibbs", "metropolis", "wolff")

ising_lattice <- function(size, coupling) {
  size <- vapply(unname(check_numbers(size, 1:3)), check_count, 0, name = "size")
  if (prod(size) > MAX_SITES) {
    stop_too_large(sprintf(
      "`size` gives %s sites, but the limit is %s.", format_count(prod(size)),
      format_count(MAX_SITES)
    ), argument = "size")
  }
  list(size = size, sides = size[size > 1], coupling = check_number(coupling), bonds = NULL)
}

check_coupling_matrix <- function(coupling) {
  is_sparse <- inherits(coupling, "Matrix")
  if (!is_sparse) coupling <- as.matrix(coupling)
  is_numbers <- is_sparse | is.numeric(coupling) | is.logical(coupling)
  if (!is_numbers || nrow(coupling) != max(ncol(coupling), 1) || anyNA(coupling)) {
    stop_argument("coupling", "a number, or a square matrix of numbers", coupling)
  }
  square_by_names(coupling, NULL, "coupling")
}

ising_graph <- function(size, coupling) {
  coupling <- check_coupling_matrix(coupling)
  is_sparse <- !is.matrix(coupling)
  sites <- nrow(coupling)
  pairs <- unname((if (is_sparse) Matrix::which else which)(coupling != 0, arr.ind = TRUE))
  values <- as.double(coupling[pairs])
  gaps <- abs(values - coupling[pairs[, 2:1, drop = FALSE]])
  if (!all(is.finite(values)) || any(pairs[, 1] == pairs[, 2] | gaps > 1e-10 * abs(values))) {
    stop_argument("coupling", "finite and symmetric, with zeros on its diagonal", coupling)
  }
  if (!is.null(size) && prod(ising_lattice(size, 1)$size) != sites) {
    stop_argument("size", "left out, or sides that hold the sites of `coupling`", size)
  }
  once <- pairs[, 1] < pairs[, 2]
  bonds <- list(first = pairs[once, 1], second = pairs[once, 2], coupling = values[once])
  list(
    size = as.double(size %||% sites), sides = NULL, coupling = 0, bonds = bonds,
    labels = colnames(coupling) %||% rownames(coupling)
  )
}

initial_spins <- function(init, sites) {
  if (is.character(init)) {
    return(switch(check_choice(init, c("up", "down", "random")),
      up = rep(1L, sites),
      down = rep(-1L, sites),
      random = sample(c(-1L, 1L), sites, replace = TRUE)
    ))
  }
  if (!is.numeric(init) || length(init) != sites || !all(init %in% c(-1, 1))) {
    stop_argument("init", sprintf("a string, or %s of 1 or -1", count_of(sites, "spin")), init)
  }
  as.integer(init)
}

#' @param x,object A result of `sim_ising()`.
#' @rdname sim_ising
#' @export
summary.sim_ising <- function(object, ...) {
  check_ising(object, "object")
  spread <- function(x) length(object$spins) * (x - mean(x))^2
  series <- cbind(
    magnetisation = object$magnetisation, abs_magnetisation = abs(object$magnetisation),
    energy = object$energy, specific_heat = object$beta^2 * spread(object$energy),
    susceptibility = object$beta * spread(abs(object$magnetisation))
  )
  table <- data.frame(estimate = colMeans(series), se = sweep_errors(series))
  checked_table(table, mc_check(object))
}

#' @rdname sim_ising
#' @export
print.sim_ising <- function(x, ...) {
  check_format(x, ISING_FORMAT)
  say(
    "Ising model of %s sites at beta = %s: %s (%s)",
    paste(format_count(x$size), collapse = " x "), format(x$beta),
    count_of(length(x$energy), "sweep"), x$method
  )
  table <- summary(x)
  print_estimates(stats::setNames(table$estimate, rownames(table)), table$se)
  print_checks(mc_check(x))
  invisible(x)
}

#' @rdname sim_ising
#' @export
plot.sim_ising <- function(x, ...) {
  check_format(x, ISING_FORMAT)
  sides <- c(x$size, 1)[1:2]
  colours <- PLOT_COLOURS[c("blue", "orange")]
  trace <- function(name) {
    plot_with_defaults(list(
      x = x[[name]], type = if (length(x[[name]]) > 1) "l" else "p", col = colours[1],
      xlab = "sweep", ylab = paste(name, "per site")
    ), ...)
  }
  with_panels(c(2, 2), {
    graphics::image(
      0:sides[1] + 0.5, 0:sides[2] + 0.5, matrix(x$spins[seq_len(prod(sides))], sides[1]),
      zlim = c(-1, 1), col = colours, xlab = "site", ylab = if (sides[2] > 1) "site" else "",
      yaxt = if (sides[2] > 1) "s" else "n",
      useRaster = identical(grDevices::dev.capabilities("rasterImage")$rasterImage, "yes")
    )
    label <- if (length(x$size) == 3) "first layer of the last spins" else "last spins"
    graphics::mtext(paste(label, "(orange is up)"), line = 0.3, cex = graphics::par("cex"))
    trace("magnetisation")
    # Every bar covers equally many possible values, or else the bars would show a false pattern.
    gap <- 2 / length(x$spins)
    width <- gap * ceiling((diff(range(x$magnetisation)) + gap) / gap / 40)
    breaks <- seq(min(x$magnetisation) - gap / 2, max(x$magnetisation) + width, by = width)
    bars <- graphics::hist(x$magnetisation, breaks, plot = FALSE)
    plot_histogram(bars, list(xlab = "magnetisation per site"))
    trace("energy")
  })
  invisible(x)
}
