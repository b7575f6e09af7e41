test_that("a function that draws translates, and uses R's draws as R does", {
  drawing <- list(
    function(x) c(runif(2, x, 5), rnorm(3, x, 1:3), rexp(1, x), rlnorm(1, x)),
    function(x) c(rgamma(2, x, rate = 3), rgamma(1, 2, scale = x), rchisq(1, x), rbeta(1, x, 2)),
    function(x) c(rbinom(2, 10, 1 / x), rpois(1, x), if (runif(1) < 0.5) rnorm(1) else x),
    function(x) {
      c(sample(5, 2), sample(c(x, 7, 9), 1, prob = c(1, x, 3)), sample(3), sample.int(4, 3, TRUE))
    },
    function(x) {
      while ((y <- rnorm(1, x)) < x + 1) x <- x - 0.01
      y
    }
  )
  for (f in drawing) {
    fn <- user_function(f, 2, engine = "native", outputs = NULL, random = TRUE)
    expect_equal(
      as.vector(withr::with_seed(4, cpp_evaluate(fn, matrix(3)))), withr::with_seed(4, f(3))
    )
  }
})
