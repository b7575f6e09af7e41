means <- c(a = 0, b = 1, c = 5)
wide <- mc_dist("norm", mean = means[c(3, 1, 2)], sd = 2.5)

test_that("a target is matched to its proposal by name", {
  set.seed(1)
  joint <- mc_dist("mvnorm", mean = means, cov = diag(c(1, 2, 3)))
  product <- mc_dist("norm", means, sqrt(1:3))
  for (target in list(joint, product, mc_dist_mixture(list(joint, product)))) {
    found <- mc_importance(\(a, b, c) c(a, b, c, b^2), target, wide, n = 2e4)
    expect_within_se(found$estimate, c(0, 1, 5, 3), found$se)
  }
  shares <- mc_importance(
    \(p) p[["a"]], mc_dist("dirichlet", c(a = 1, b = 3)), mc_dist("dirichlet", c(b = 1, a = 1))
  )
  expect_integral(shares, 0.25)
  unnamed <- mc_importance(\(x) x[["c"]], joint, mc_dist("norm", unname(means), 2.5), n = 2e4)
  expect_integral(unnamed, 5)
  fitted <- mc_importance(\(x) x[["c"]], joint, "laplace", init = rev(means), n = 2e4)
  expect_integral(fitted, 5)
  drawn <- draw_sir(joint, wide, n = 500, pool = 2e4)
  expect_within_se(mean(drawn$sample[, "c"]), 5, sqrt(3 / 500 + drawn$pool_se[["c"]]^2))
  other <- mc_dist("norm", c(a = 0, b = 0, z = 0))
  expect_refused(mc_importance(sum, other, wide), "`target` names")
})

test_that("bounds are matched by name, and may name only some coordinates", {
  set.seed(1)
  target <- function(a, b, c) -sum((c(a, b, c) - means)^2) / 2
  found <- mc_importance(
    \(a, b, c) c(a, b, c), target, wide, lower = c(a = 0), upper = c(c = 5, b = Inf, a = Inf),
    normalise = TRUE
  )
  expect_within_se(found$estimate, means + c(1, 0, -1) * sqrt(2 / pi), found$se)
  expect_refused(mc_importance(sum, target, wide, lower = c(z = 0)), "`lower` names z")
})

test_that("priors are matched to the draws by name, unless R made the names up", {
  set.seed(1)
  from <- mc_dist("norm", means)
  to <- mc_dist("norm", c(c = 5, b = 1, a = 0.5))
  draws <- mc_draw(from, 1e4)
  expect_integral(mc_reweight(draws[, 3:1], from, to), c(c = 5, b = 1, a = 0.5))
  found <- mc_reweight(as.data.frame(unname(draws)), from, to)
  expect_within_se(found$estimate, c(0.5, 1, 5), found$se)
  expect_refused(mc_reweight(cbind(draws[, 1:2], z = 0), from, to), "`from` names")
})
