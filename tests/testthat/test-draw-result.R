test_that("the trace holds the first proposals, and the accepted ones are the first draws", {
  withr::local_seed(1)
  by_rejection <- draw_rejection(mc_dist("beta", 5, 2), mc_dist("unif"), n = 100)
  by_ars <- quietly(draw_ars(function(x) -x^2 / 2, n = 100))
  for (draws in list(by_rejection, by_ars)) {
    trace <- draws$trace
    expect_identical(trace$points[which(trace$accepted)], draws$sample)
    expect_equal(sum(!is.na(trace$accepted)), draws$count)
    expect_true(all(trace$log_target <= trace$log_envelope))
  }
  expect_output(print(by_rejection), "100 draws by rejection.*Acceptance 0\\.[345].*Bound 2\\.4576")
})

test_that("every kind of result plots its bulk", {
  withr::local_pdf(NULL)
  withr::local_seed(2)
  results <- quietly(list(
    draw_rejection(mc_dist("norm", 1), mc_dist("cauchy"), n = 1),
    draw_rejection(mc_dist("pois", 1), mc_dist("geom", 0.3), n = 50),
    draw_rejection(mc_dist("norm", 1:2), mc_dist("cauchy", 1:2), n = 50),
    draw_ars(function(x) 5000 - (x - 1)^2, n = 50), draw_inverse(qexp, n = 5),
    draw_conditional(list(mc_dist("exp")), n = 50),
    draw_conditional(list(mc_dist("exp"), mc_dist("exp")), n = 50)
  ))
  for (draws in results) {
    plot(draws, main = draws$method)
    expect_true(par("usr")[1] < 1 && par("usr")[2] > 1 && par("usr")[2] < 30)
  }
})

test_that("draws that were saved without a record are checked from their first proposals", {
  withr::local_seed(1)
  unrecorded <- function(log) {
    draws <- suppressWarnings(draw_rejection(
      function(x) dbeta(x, 3, 3), mc_dist("unif"),
      n = 500, lower = 0, upper = 1, log = log
    ))
    mc_check(structure(draws, checks = NULL))
  }
  expect_identical(unrecorded(TRUE)$check, "log_scale")
  expect_identical(nrow(unrecorded(FALSE)), 0L)
})
