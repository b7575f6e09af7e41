test_that("a request past a limit is refused by name, before R allocates for it", {
  in_use <- gc(reset = TRUE)["Vcells", "used"]
  do.call(expect_each_refused, PAST_LIMITS)
  expect_lt(8 * (gc()["Vcells", "max used"] - in_use), 5e8)
})

test_that("a failed allocation is an R error, and the next call works", {
  # A cap on R's own heap, which unlike `ulimit` every platform has.
  limit <- mem.maxVSize()
  withr::defer(mem.maxVSize(limit))
  skip_if(is.infinite(mem.maxVSize(gc()["Vcells", 4] + 1000)))
  requests <- alist(
    mc_draw(mc_dist("norm"), 2e9), qmc_sobol(1e9, 2), mcmc_sample(function(x) -x^2, 0, n = 2e8),
    sim_random_walk(1e6, paths = 2000), rng_next(rng_mt(), 2e9), rejsim(2e9)
  )
  for (request in requests) expect_error(eval(request), "memory|allocate")
  expect_identical(mc_integrate(function(x) 1, 0, 2)$estimate, 2)
})
