test_that("g-frog mixes at the rate of its second eigenvalue, -0.2", {
  mixing <- markov_mixing(frog, distance = 0.01, steps = 0:8)
  expect_equal(mixing$second_eigenvalue, -0.2)
  expect_equal(mixing$curve$distance, 2 / 3 * 0.2^(0:8))
  expect_equal(mixing$curve$bound, mixing$curve$distance) # with two states the bound is attained
  expect_equal(mixing$mixing_time, 3)
  expect_equal(markov_mixing(frog, c(0.5, 0.5), steps = 1)$curve$distance, 1 / 30)
  expect_equal(markov_mixing(frog, c(2, 1) / 3)$mixing_time, 0)
  expect_match(printed(mixing), "within 0.01 .* after 3 steps.*eigenvalue: -0.2")
  expect_true("coupling bound" %in% plotted_text(plot(mixing))[[1]])
  expect_true("coupling bound" %in% plotted_text(plot(mixing, log = "y"))[[1]])
})

test_that("curve, mixing time, bound and eigenvalue equal their versions in plain R", {
  withr::local_seed(1)
  for (i in 1:10) {
    P <- 0.8 * diag(6)[sample(6), ] + 0.15 * random_transitions(6) + 0.05 / 6
    limit <- matrix_power(P, 1000)[1, ]
    exact <- vapply(0:150, function(t) max(colSums(abs(t(matrix_power(P, t)) - limit))) / 2, 0)
    mixing <- markov_mixing(P, distance = 0.02)
    expect_equal(mixing$mixing_time, match(TRUE, exact <= 0.02) - 1)
    expect_equal(mixing$curve$distance, exact[mixing$curve$step + 1])
    expect_equal(mixing$contraction, max(dist(P, "manhattan")) / 2)
    expect_true(all(mixing$curve$distance <= mixing$curve$bound))
    expect_equal(mixing$second_eigenvalue + 0i, eigen(P)$values[2] + 0i)
  }
})

test_that("the eigenvalue of a walk with strong drift is right, though ill-conditioned", {
  expected <- 0.499 + 2 * sqrt(0.5 * 0.001) * cos(pi / 100)
  P <- birth_death(100, 0.001, 0.5)
  expect_equal(markov_mixing(P, 1, steps = 0)$second_eigenvalue, expected)
})

test_that("a chain that hardly mixes gets its time, and a periodic one gets Inf", {
  for (rate in c(1e-6, 1e-30)) {
    mixing <- markov_mixing(birth_death(2, rate, rate))
    expect_equal(mixing$mixing_time, ceiling(log(0.5) / log1p(-2 * rate)), tolerance = 1e-9)
  }
  periodic <- markov_mixing(three_states(0.5))
  expect_equal(periodic$mixing_time, Inf)
  expect_equal(periodic$second_eigenvalue, -1)
  expect_match(printed(periodic), "never")
  expect_equal(markov_mixing(three_states(0.5), c(0.5, 0.5, 0), 0.1)$mixing_time, 1)
  expect_equal(markov_mixing(rbind(c(0.9, 0.1), 0:1))$second_eigenvalue, 0.9)
  expect_equal(markov_mixing(matrix(1))$mixing_time, 0)
  expect_refused(markov_mixing(diag(2)), "2 closed classes")
  expect_refused(markov_mixing(frog, distance = 0), "`distance`")
})
