centre <- c(a = 0, b = 5)
swapped <- matrix(c(9, 1, 1, 4), 2, dimnames = list(c("b", "a"), c("b", "a")))
independent <- function(x) dnorm(x[["a"]], 0, 2) * dnorm(x[["b"]], 5, 3)
correlated <- function(x) {
  exp(-mahalanobis(x[c("b", "a")], c(5, 0), swapped) / 2) / (2 * pi * sqrt(det(swapped)))
}
point <- c(a = 1, b = 2)

test_that("parameters, bounds and points are matched by name", {
  dist <- mc_dist("norm", centre, sd = c(b = 3, a = 2))
  points <- list(point, rev(point), rbind(rev(point)), data.frame(b = 2, label = "z", a = 1), 1:2)
  for (x in points) expect_equal(mc_density(dist, x), independent(point))
  bounded <- mc_dist("norm", centre, 2:3, lower = c(b = 5))
  expect_equal(mc_density(bounded, c(-1, 6)), 2 * independent(c(a = -1, b = 6)))
  for (cov in list(swapped, swapped[2:1, ], `colnames<-`(swapped, NULL), data.frame(swapped))) {
    expect_equal(mc_density(mc_dist("mvnorm", centre, cov), point), correlated(point))
  }
  counts <- table(c(1, 5, 5, 5))
  expect_equal(mc_density(mc_dist("table", c(5, 1), counts), 5), 0.75)
  expect_check(mc_dist("table", prob = counts), "names", "\"1\" and \"5\"")
})

test_that("names that disagree are quoted", {
  expect_refused(mc_dist("norm", centre, c(b = 1, z = 2)), "`sd` names \"b\" and \"z\"")
  expect_refused(mc_density(mc_dist("norm", centre), c(a = 1, z = 2)), "\"z\"")
  dist <- expect_check(mc_dist("norm", centre, c(u = 2, v = 3)), "names", "by position")
  expect_equal(mc_density(dist, point), independent(point))
  expect_check(mc_dist("norm", centre, c(b = 2)), "names", "used for them all")
  expect_trusted(mc_dist("norm", centre, c(sigma = 2)))
  expect_trusted(mc_density(mc_dist("norm", centre), expand.grid(1:2, 1:2)))
  fitted <- mc_dist("norm", c("(Intercept)" = 0, x = 5), 2:3)
  expect_equal(mc_density(fitted, data.frame(x = 2, "(Intercept)" = 1)), independent(point))
})

test_that("the weights and the coordinates of a mixture are matched by name", {
  parts <- list(
    first = mc_dist("norm", centre, 2:3), second = mc_dist("mvnorm", rev(centre), swapped),
    third = mc_dist_mixture(list(mc_dist("norm", rev(centre), 3:2)))
  )
  mixture <- mc_dist_mixture(parts, c(third = 1, first = 2, second = 7))
  expect_equal(mc_density(mixture, point), 0.3 * independent(point) + 0.7 * correlated(point))
  own <- mc_dist_custom(function() c(b = rnorm(1), a = rnorm(1)))
  expect_refused(mc_dist_mixture(list(parts$first, own)), "cannot be reordered")
})
