lattice_matrix <- function(size) {
  sites <- array(seq_len(prod(size)), size)
  places <- arrayInd(sites, size)
  coupling <- matrix(0, length(sites), length(sites))
  for (axis in seq_along(size)) {
    ahead <- places
    ahead[, axis] <- places[, axis] %% size[axis] + 1
    coupling[cbind(c(sites), c(sites[ahead]))] <- coupling[cbind(c(sites), c(sites[ahead]))] + 1
  }
  coupling + t(coupling)
}

energy_of <- function(spins, coupling, field) {
  drop(
    -rowSums(spins %*% coupling * spins) / 2 - spins %*% rep_len(field, ncol(spins))
  ) / ncol(spins)
}

# The magnetisation, its absolute value, the energy and the specific heat, from all configurations.
enumerate_ising <- function(coupling, beta, field = 0) {
  spins <- as.matrix(expand.grid(rep(list(c(-1, 1)), nrow(coupling))))
  energy <- energy_of(spins, coupling, field)
  weights <- prop.table(exp(-beta * ncol(spins) * energy))
  heat <- ncol(spins) * beta^2 * (energy - sum(weights * energy))^2
  drop(weights %*% cbind(rowMeans(spins), abs(rowMeans(spins)), energy, heat))
}

expect_ising <- function(exact, ...) {
  for (method in c("gibbs", "metropolis", "wolff")) {
    found <- summary(sim_ising(..., n = 5e4, method = method))[1:4, ]
    expect_within_se(found$estimate, exact, found$se)
  }
  invisible(found)
}

test_that("all methods agree with enumeration on 4 x 4", {
  set.seed(1)
  coupling <- lattice_matrix(c(4, 4))
  found <- expect_ising(enumerate_ising(coupling, 0.35), c(4, 4), 0.35)
  expect_beyond_se(found$estimate, enumerate_ising(coupling, 0.37), found$se)
  expect_ising(enumerate_ising(coupling, 0.3, 0.2), c(4, 4), 0.3, field = 0.2)
})

test_that("rings, odd sides, three dimensions and any couplings agree with enumeration", {
  set.seed(2)
  for (size in list(6, 7, c(3, 3), c(2, 3, 2))) {
    expect_ising(
      enumerate_ising(-0.7 * lattice_matrix(size), 0.3, -0.4), size, 0.3, coupling = -0.7,
      field = -0.4
    )
  }
  expect_ising(enumerate_ising(lattice_matrix(4), 0.5), c(1, 4), 0.5)
  glass <- as.matrix(dist(1:7)) %% 3 - 1 + diag(7)
  expect_ising(
    enumerate_ising(glass, 0.4, sin(1:7)), beta = 0.4, coupling = glass, field = sin(1:7)
  )
  for (method in ISING_METHODS) {
    hot <- sim_ising(4, 0, method = method, n = 1e4)$magnetisation
    expect_within_se(mean(abs(hot) == 0.5), 0.5, 0.01)
  }
})

test_that("a large lattice has Onsager's energy and Yang's magnetisation", {
  set.seed(3)
  onsager <- function(beta) {
    k <- 2 * sinh(2 * beta) / cosh(2 * beta)^2
    elliptic <- integrate(function(a) 1 / sqrt(1 - (k * sin(a))^2), 0, pi / 2)$value
    -(1 + 2 / pi * (2 * tanh(2 * beta)^2 - 1) * elliptic) / tanh(2 * beta)
  }
  for (method in ISING_METHODS) {
    cold <- summary(sim_ising(c(67, 40), 0.5, n = 2000, warmup = 200, method = method))[2:3, ]
    expect_within_se(cold$estimate, c(0.911319, onsager(0.5)), cold$se)
  }
  warm <- summary(sim_ising(c(64, 64), 0.3, n = 4000))[c(1, 3), ]
  expect_within_se(warm$estimate, c(0, onsager(0.3)), warm$se)
  # Binder's ratio has the universal value 0.6107 at the critical point only.
  m <- matrix(sim_ising(c(16, 16), 0.440687, n = 2e4, method = "wolff")$magnetisation, ncol = 40)
  binder <- 1 - colMeans(m^4) / (3 * colMeans(m^2)^2)
  expect_within_se(mean(binder), 0.6107, error_of_mean(binder))
})

test_that("the running totals are those of the spins", {
  set.seed(4)
  expect_identical(sim_ising(c(8, 8), 50, n = 1)[1:2], list(magnetisation = 1, energy = -2))
  for (size in list(70, c(35, 4), c(33, 3, 2))) {
    run <- sim_ising(size, 0.3, n = 1, warmup = 20, field = 0.1, init = "random")
    expect_equal(run$energy, energy_of(t(c(run$spins)), lattice_matrix(size), 0.1))
    expect_equal(run$magnetisation, mean(run$spins))
  }
})

test_that("a sparse matrix is the same model as a dense one", {
  skip_if_not_installed("Matrix")
  run <- function(coupling) withr::with_seed(5, sim_ising(beta = 0.1, coupling = coupling))
  coupling <- lattice_matrix(c(3, 4))
  expect_identical(run(Matrix::Matrix(coupling, sparse = TRUE)), run(coupling))
})

test_that("a run prints and plots, and bad input is named", {
  set.seed(6)
  expect_output(print(sim_ising(4, 1, n = 1)), "NA where")
  for (size in list(1, 9, c(4, 5, 3))) expect_draws(sim_ising(size, 0.1))
  expect_each_refused(
    "`size`" = sim_ising(c(4, 2.5), 1), "`size`" = sim_ising(beta = 1),
    "limit" = sim_ising(c(1e5, 1e5), 1),
    "`beta`" = sim_ising(4, -1), "`field`" = sim_ising(4, 1, field = 1:3),
    "`init`" = sim_ising(2, 1, init = 0:1),
    "symmetric" = sim_ising(beta = 1, coupling = upper.tri(diag(3))),
    "`sweeps`" = sim_ising(4, 1, sweeps = 3)
  )
})

test_that("a run that has not mixed says so", {
  set.seed(7)
  slow <- expect_check(sim_ising(c(64, 64), 0.43, n = 30, warmup = 0), "low_ess", "wolff")
  expect_output(print(summary(slow)), "too few to trust")
  attr(slow, "checks") <- NULL
  expect_output(print(slow), "too few to trust")
  stripes <- matrix(rep(c(1, -1), each = 16), 32, 32)
  expect_check(sim_ising(c(32, 32), 1.5, init = stripes, n = 100, warmup = 0), "domains")
  expect_check(sim_ising(c(6, 6), 0.9), "one_phase")
  expect_check(sim_ising(c(16, 16), 0.7, field = 0.01, init = "down"), "one_phase")
  expect_identical(mc_check(expect_trusted(sim_ising(c(16, 16), 0.7)))$check, "one_phase")
  expect_trusted(sim_ising(c(16, 16), 0.7, field = 0.1))
  expect_trusted(sim_ising(c(16, 16), 0.44, method = "wolff"))
})

test_that("a field is matched to the names of the sites", {
  coupling <- matrix(0, 2, 2, dimnames = list(c("a", "b"), c("a", "b")))
  run <- sim_ising(beta = 50, coupling = coupling, field = c(b = 1, a = -1), n = 1)
  expect_identical(run$spins, c(-1L, 1L))
})
