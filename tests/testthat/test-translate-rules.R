test_that("the less common functions match R", {
  group <- c("b", "a", "b", "c")
  expect_each_translates(
    c(0.3, -0.6, 1.2, 2.1),
    cummax(x) + cummin(x),
    norm(x, "2") + norm(matrix(x, 2)) + norm(t(x), "F") + norm(matrix(x, 2), "I"),
    kronecker(matrix(x, 2), t(x)),
    split(x, group)$b, tapply(x^2, group, sum)["b"], rowsum(cbind(x, x^2), group),
    rowsum(x, group)[2, 1], prop.table(exp(x)),
    findInterval(x, c(0, 1, 2)), isTRUE(all.equal(sum(prop.table(exp(x))), 1)), embed(x, 2),
    sum(stats::filter(x, x[1:2] / 4, "recursive", init = 1:2)^2),
    dmultinom(c(2, 0, 1, 4), prob = exp(x), log = TRUE),
    qexp(plogis(x), x[1]), qexp(-exp(x), log.p = TRUE), qweibull(x, 2, x[3], lower.tail = FALSE),
    qlnorm(plogis(x), 1, 2),
    get("exp")(x) + get("x")
  )
})
