#' The spectral test of a linear congruential generator
#'
#' The tuples of successive outputs of a linear congruential generator lie on families of parallel
#' hyperplanes. The spectral test finds, exactly, the family with the widest gaps.
#'
#' The lattice is that of the tuples from all seeds. A generator whose period is well below `m`
#' visits only part of it, so its own gaps may be wider still.
#'
#' @param rng An [`rng_generator`] from [rng_lcg()]. It is not advanced.
#' @param d A vector of whole numbers from 2 to 8: the dimensions.
#' @return A data frame with a row for each dimension:
#'   * `d`: the dimension;
#'   * `distance`: the gap between neighbouring hyperplanes;
#'   * `planes`: how many of them cut the unit cube;
#'   * `merit`: the smallest gap that any lattice of `m` points could have, divided by this one.
#'     It is at most 1, and a good multiplier has 0.6 or more in every dimension;
#'   * `normal`: a list of vectors of whole numbers, each at right angles to its hyperplanes and of
#'     length `1 / distance`.
#' @references Coveyou and MacPherson (1967), Fourier analysis of uniform random number generators,
#'   *Journal of the ACM* 14.
#' @examples
#' randu <- rng_lcg(a = 65539, m = 2^31)
#' rng_spectral(randu)
#' @export
rng_spectral <- function(rng, d = 2:8) {
  if (check_generator(rng)$rule != "linear") {
    stop_buffon("bad_argument", "`rng` must come from `rng_lcg()`: only its tuples form a lattice.")
  }
  d <- check_dimensions(d, 2, 8)
  families <- cpp_rng_spectral(rng, d)
  normals <- lapply(families, `[[`, "normal")
  distance <- vapply(normals, function(normal) 1 / sqrt(sum(normal^2)), 0)
  hermite_powers <- c(1, 4 / 3, 2, 4, 8, 64 / 3, 64, 256) # Hermite's constants, each to the power d
  min_distance <- (sqrt(hermite_powers[d]) * as.double(rng$modulus))^(-1 / d)
  result <- data.frame(
    d = d, distance = distance, planes = vapply(families, `[[`, 0, "count"),
    merit = min_distance / distance
  )
  result$normal <- normals
  result
}

check_dimensions <- function(d, min, max) {
  vapply(unname(check_numbers(d)), check_count, 0, min = min, max = max, name = "d")
}
