y <- c(0.5, -1, 2, 0.25, 3, -0.5)

test_that("loops carry their variables as R does", {
  expect_each_translates(
    c(0.3, -0.6),
    {
      a <- x[1]
      b <- x[2]
      for (i in 1:7) {
        previous <- a
        a <- b
        b <- previous * b + i / 10
      }
      a + b + previous * i
    },
    {
      total <- 0
      for (v in y) {
        if (v < x[1]) next
        if (v > 3 + x[2]) break
        last <- v
        total <- total + v * x[2]
      }
      if (total != 0) total + last else 0
    },
    {
      for (i in 6:1) {
        if (i < 6) x[1] <- x[1] + later * y[i]
        later <- sin(x[1] * x[2])
      }
      x[1]
    },
    {
      total <- 0L
      for (i in seq_along(y)) for (j in seq_len(i - 1)) total <- total + y[i] * y[j] * x[1 + j %% 2]
      total
    },
    {
      for (i in seq_along(y)) if (y[i] > x[1]) return(i * x[2])
      0
    },
    {
      for (i in 1:3) y <- y * x[1] + rev(y)
      sum(y^2)
    },
    {
      state <- list(level = 0, slope = x[2])
      for (v in x) state$level <- state$level * v + state$slope
      state$level
    },
    {
      total <- 0
      for (k in 1:floor(3 * x[1])) total <- total + k * x[2]
      total
    }
  )
})

test_that("while and repeat run as often as the parameters require", {
  expect_each_translates(
    c(0.3, -0.6),
    {
      root <- 1
      change <- 1
      while (change > 1e-12) {
        better <- (root + (1 + x[1]^2) / root) / 2
        change <- abs(better - root)
        root <- better
      }
      better * x[2]
    },
    {
      term <- total <- k <- 1
      repeat {
        term <- term * x[1] / k
        if (abs(term) < 1e-17) break
        total <- total + term
        k <- k + 1
      }
      total
    }
  )
})

test_that("windows and rows may move with the counter", {
  m <- matrix(y, 3)
  expect_each_translates(
    c(0.3, -0.6),
    sum(sapply(3:6, function(t) (y[t] - sum(x * y[(t - 1):(t - 2)]))^2)),
    sum(sapply(1:6, function(t) mean(exp(x[1] * y[1:t])))),
    sum(sapply(1:3, function(i) prod(x + y[(2 * i - 1):(2 * i)]))),
    sum(sapply(1:6, function(i) sum((y * x[1])[-i]^2))),
    sum(sapply(1:2, function(g) sum((y[rep(1:2, 3) == g] - x[g])^2))),
    sum(sapply(1:3, function(i) m[i, ] %*% x * lgamma(y[i] + 2))),
    sum(sapply(1:6, function(t) sum(rep(x[1], t)) + sum(y[seq(1, t, by = 2)])))
  )
})

test_that("a change point may cut the data", {
  at <- function(x) 1 + floor(abs(x[1])) %% 5
  expect_each_translates(
    c(0.3, -0.6),
    sum(y[1:at(x)]) * x[2] + sum(y[(at(x) + 1):6]^2),
    sum(dnorm(y, c(rep(x[2], at(x)), rep(1, 6 - at(x)))))
  )
  expect_identical(mc_translate(function(x) sum(1:x), 3, engine = "native")(1000), 500500)
})

test_that("vectors grow in loops of known length", {
  expect_each_translates(
    c(0.3, -0.6),
    {
      s <- x[1]
      for (t in 2:6) s[t] <- x[2] * s[t - 1] + y[t]
      sum(dnorm(y, s, log = TRUE))
    },
    {
      v <- c()
      for (i in 6:1) v[i] <- x[1] * i
      v
    },
    {
      v <- NULL
      for (i in 1:3) for (j in 1:2) v <- c(v, x[j]^i)
      v %*% y
    },
    {
      v <- numeric(0)
      for (value in y) if (value > x[1]) v <- append(v, value * x[2])
      sum(v) + length(v)
    },
    {
      s <- numeric(6)
      for (t in 1:6) if (t < 6) s[t + 1] <- s[t] * x[1] + x[2]
      crossprod(s)
    }
  )
})

test_that("a loop over a list, or one that changes dimensions, is unrolled", {
  groups <- split(y, c(1, 1, 2, 2, 2, 3))
  expect_each_translates(
    c(a = 0.3, b = -0.6),
    {
      total <- 0
      for (g in seq_along(groups)) total <- total + sum((groups[[g]] - x[1])^2)
      for (name in c("a", "b")) total <- total * x[name]
      total
    },
    {
      rows <- NULL
      for (i in 1:3) rows <- rbind(rows, x^i)
      sum(rows %*% 1:2)
    },
    {
      g <- total <- 0
      while ((g <- g + 1) <= 3) total <- total + sum(groups[[g]]) * x[1]
      total
    }
  )
})

test_that("the apply family matches R", {
  m <- matrix(y, 3)
  expect_each_translates(
    c(a = 0.3, b = -0.6),
    sapply(x, exp)["b"], sapply(y, function(v, k) x * v + k, k = 2),
    vapply(1:4, function(i) x[1]^i, numeric(1)),
    apply(m, 1, function(row) sum(row * x)^2), apply(m * x[1], 2, "max"),
    mapply(function(u, v) u * v * x[1], y, 6:1),
    Reduce(`+`, Map(function(u, v) u * v, x, 1:2)), outer(x, y, function(u, v) sin(u * v)),
    sweep(m, 2, x), x %o% x,
    Vectorize(function(u) if (u > 0) u else u^2)(x),
    outer(1:2, 1:3, Vectorize(function(i, j) sum(x^i, j)))
  )
})

test_that("a program does not grow with the trip count", {
  program_for <- function(n) {
    f <- function(x) {
      total <- 0
      for (i in 1:n) if (i > 10) break else total <- total + x / i
      total
    }
    mc_translate(f, 1, engine = "native")$program
  }
  expect_identical(program_for(1e9)$operations, program_for(20)$operations)
  expect_identical(program_for(1e9)$sizes, program_for(20)$sizes)
})

test_that("what depends on data alone is computed once, in loops too", {
  counts <- c(3, 0, 7)
  f <- function(x) {
    weights <- numeric(3)
    for (i in 1:3) weights[i] <- besselJ(i, 0)
    total <- sum(dpois(counts, x, log = TRUE) * weights)
    for (i in 1:3) {
      total <- total + dbinom(counts[i], 10, x, log = TRUE) +
        dgamma(counts[i] + 1, 2, x, log = TRUE)
    }
    total
  }
  expect_translates(f, 0.5, matrix(c(0.1, 0.7)))
  expect_length(intersect(mc_translate(f, 0.5)$program$operations, c("lgamma", "lchoose")), 0)
})
