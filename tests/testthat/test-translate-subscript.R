test_that("static subscripts follow R", {
  group <- factor(c("b", "a", "b", "c"))
  expect_each_translates(
    c(a = 0.3, b = -0.6, c = 1.2),
    x[2], x[2:3], x[-1], x[c(TRUE, FALSE)], x["b"], x[["c"]], x[0:2], x[c(3, 5)], x[], x[group],
    x[c(2, 2, 1)]^2, x[1.9],
    outer(x, 1:2)[2, ], outer(x, 1:2)[, 2, drop = FALSE], outer(x, 1:2)[cbind(1:2, 2:1)],
    outer(x, 1:2)["c", 1],
    array(x, c(2, 3, 2))[2, , 2]
  )
})

test_that("subscripts may depend on the parameters", {
  y <- c(2, 3, 5, 7, 11)
  m <- matrix(1:15 / 4, 5)
  expect_each_translates(
    c(0.3, -0.6, 1.2),
    y[1 + (x[1] > 0)] * x[2], x[1 + floor(abs(x[1])) %% 3], m[1 + (x[1] > 0), ] * x,
    m[[2 + (x[1] > 0), 1 + (x[2] > 0)]],
    y[5 + (x[1] > 0)], sum(x[x > 0]), mean(y[y > 4 * x[1]]), length(x[x > 0]), sum(log(x[x > 0])),
    sum(x[x > 0] * y[1:3][x > 0]),
    max(x[x < 1], -5), sum(x[log(x) > 0]), x[x > 0][1], sum(x[x > 0][-1]),
    sum(rev(x[x > 0]) * seq_along(x[x > 0])),
    sum(c(1, x[x > 0], x[x < 1])^2), sum(m[y > 4 * x[1], 2]) * x[2], sum(x[-which.max(x)]),
    m[cbind(1:3, 1 + (x > 0))]
  )
})

test_that("indexed assignment follows R, and leaves copies alone", {
  expect_each_translates(
    c(a = 0.3, b = -0.6, c = 1.2),
    {
      x[2] <- exp(x[2])
      x["c"] <- x[1] * x[2]
      x[5] <- 1
      x
    },
    {
      kept <- x
      x[x < 0] <- 0
      x[1 + (kept[1] > 0)] <- 7
      sum(kept * x)
    },
    {
      out <- numeric(3)
      out[x > 0] <- log(x[x > 0])
      sum(out)
    },
    {
      m <- diag(3)
      m[1, ] <- x
      m[lower.tri(m)] <- x^2
      diag(m) <- diag(m) * x
      m[2, 1 + (x[1] > 0)] <- x[3]
      sum(m * 1:9)
    },
    {
      names(x)[2] <- "z"
      x[c(1, 1)] <- x[2:3]
      x[["z"]] * x[[1]]
    },
    replace(x, 2, x[1]^2)
  )
})

test_that("functions that rearrange numbers follow R", {
  expect_each_translates(
    c(0.3, -0.6, 1.2, 2),
    c(x[2], 1, x), rep(x, each = 2, length.out = 7), rev(x), t(matrix(x, 2, byrow = TRUE)),
    cbind(1, x, x^2)[, "x"],
    rbind(x, 1:4), diag(x), diag(x[1], 2), diag(matrix(x, 2)), head(x, -1), tail(x, 2),
    append(x, 5, 2), toeplitz(x),
    drop(as.matrix(x)), structure(x, gradient = 2 * x, dim = c(2, 2))[2, ], `attr<-`(1, "extra", x),
    as.vector(matrix(x, 2)), setNames(x, letters[1:4])["c"], aperm(array(x, c(2, 1, 2))),
    x[1] * c(
      length(x), nrow(matrix(x, 2)), ncol(t(x)), NROW(x), dim(cbind(x)), is.matrix(x), is.null(x),
      is.numeric(x)
    ),
    seq(x[1], x[2], length.out = 5), seq(x[1], by = x[2], length.out = 3),
    x[seq(1, length(x), by = 2)], x[seq_along(x)], x[seq(x)]
  )
})

test_that("lists and data frames work, on data and on the parameters", {
  d <- data.frame(u = 1:4, v = c(2.5, 1, 0, 3), g = factor(c(2, 1, 2, 1)))
  expect_each_translates(
    c(a = 0.3, b = -0.6),
    with(d, sum((v - x[1] - x[2] * u)^2)), with(as.list(x), a * b),
    with(c(as.list(x), list(k = 2)), k * a),
    sum(model.matrix(~ u + g, d)[, -1] %*% x), sum(subset(d, u > 2)$v * x),
    sum(tapply(d$v, d$g, mean) * x),
    {
      p <- list(mean = x[1], scale = exp(x[2]))
      p$shift <- 2
      p[["mean"]] <- p$me + p$shift
      if (x[1] > 0) p$scale <- p$scale^2
      sum(unlist(p)) + length(p)
    },
    {
      total <- 0
      for (i in seq_len(nrow(d))) total <- total + d[i, "v"] * x[d$g[i]] + d[i, ]$u * x[1]
      total
    },
    {
      d$mu <- x[1] * d$u
      sum(d$v - d$mu)
    },
    colMeans(data.frame(u = x, v = x^2)), apply(data.frame(u = x, v = x^2), 1, prod),
    do.call(dnorm, list(x[1], sd = 2)), unlist(lapply(x, exp))["b"]
  )
})
