test_that("a fit may lose draws, but a damaged field is named", {
  fit <- fit_of(array(sin(1:40), c(10, 2, 2)))
  fit$draws <- fit$draws[1:5, , 1, drop = FALSE]
  expect_identical(check_fit(fit), fit)
  damages <- list(draws = 1:5, thin = NA, method = 1, divergences = "1", energy = 1:5)
  for (field in names(damages)) {
    expect_error(
      check_fit(modifyList(fit, damages[field]), "fit"), paste0("`fit$", field, "`"),
      fixed = TRUE, class = "buffon_damaged_object"
    )
  }
})
