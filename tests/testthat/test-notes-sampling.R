test_that("buf() follows the notes' order of draws", {
  expect_draw_for_draw(function() buf(500, 1.3, 0.7, plot = FALSE), function() {
    distance <- runif(500) * 1.3 / 2
    angle <- runif(500) * pi / 2
    2 * 0.7 / 1.3 / (sum(0.7 * cos(angle) / 2 > distance) / 500)
  })
  set.seed(1)
  expect_within_se(buf(1e6, 1, 1, plot = FALSE), pi, sqrt(5.6335 / 1e6))
})

test_that("buf() plots from the first hit on, and explains a long needle or no hit", {
  withr::local_pdf(NULL)
  set.seed(1)
  expect_silent(buf(2000, 1, 0.5))
  expect_gt(par("usr")[2], 2000)
  expect_warning(buf(100, 1, 2), "longer", class = "buffon_long_needle")
  expect_warning(expect_identical(buf(3, 1, 1e-9), Inf), "None of the 3", class = "buffon_no_hit")
})

test_that("rejsim() follows the notes' order of draws", {
  expect_draw_for_draw(function() rejsim(50), function() {
    kept <- numeric()
    count <- 0
    while (length(kept) < 50) {
      count <- count + 1
      z <- -log(runif(1))
      if (runif(1) * exp(-z) < z^2 * exp(-z) * (z < 1)) kept <- c(kept, z)
    }
    list(sample = kept, count = count)
  })
  set.seed(1)
  draws <- rejsim(1e5)
  expect_within_se(mean(draws$sample), 0.709383, sd(draws$sample) / sqrt(1e5))
  expect_within_se(1e5 / draws$count, 0.160603, sqrt(0.16 * 0.84 / draws$count))
})

test_that("bvnsim() follows the notes' order of draws", {
  expect_draw_for_draw(function() bvnsim(200, c(1, -2), c(0.3, 7), 0.6), function() {
    first <- rnorm(200) * 0.3 + 1
    matrix(c(first, rnorm(200) * 7 * sqrt(1 - 0.6^2) + -2 + 0.6 * 7 / 0.3 * (first - 1)), 200)
  })
  set.seed(1)
  x <- bvnsim(1e5, c(0, 0), c(1, 1), 0.5)
  expect_within_se(mean(x[, 1] < 1 & x[, 2] < 1), 0.745204, sqrt(0.745 * 0.255 / 1e5))
})

test_that("impsamp() follows the notes' order of draws", {
  expect_draw_for_draw(function() impsamp(300), function() {
    squares <- (2 / runif(300))^2
    terms <- squares / (2 * pi * (1 + squares))
    list(tn = mean(terms), cum = cumsum(terms) / 1:300)
  })
  set.seed(1)
  expect_within_se(impsamp(1e5)$tn, 0.5 - atan(2) / pi, sqrt(9.5525e-5 / 1e5))
})

test_that("bad arguments are named", {
  expect_error(buf(0, 1, 1), "`n`", class = "buffon_bad_argument")
  expect_error(buf(10, -1, 1), "`d`", class = "buffon_bad_argument")
  expect_error(rejsim(2.5), "`n`", class = "buffon_bad_argument")
  expect_error(bvnsim(5, 0, c(1, 1), 0), "`m`", class = "buffon_bad_argument")
  expect_error(bvnsim(5, c(0, 0), c(1, 0), 0), "`s\\[2\\]`", class = "buffon_bad_argument")
  expect_error(bvnsim(5, c(0, 0), c(1, 1), 2), "`r`", class = "buffon_bad_argument")
  expect_error(impsamp(NA), "`n`", class = "buffon_bad_argument")
})
