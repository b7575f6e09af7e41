# Random loops of twelve iterations, for the optimiser. In many the iterations are independent, and
# in the others nearly so. S is a scalar, C a condition, J a subscript, B a statement and R the
# sequence that the loop runs over.

# nolint start: brace_linter, semicolon_linter. One production reads best on one line.
LOOP_GRAMMAR <- list(
  S = alist(
    S + S, S - S, S * S, S * S + S, S^2, sin(S), sqrt(S), log(1 + S^2), exp(x[2]) * S, z[J],
    x[g[i]],
    sum(table[i, ] * x), dnorm(z[i], S, 1 + x[3]^2, log = TRUE), if (C) S else S, w[i], u[2]
  ),
  C = alist(S > S, C && C, C || C, !C),
  J = alist(i, i, 13 - i, i - 1, i + 1, g[i], 1 + (S > 0)),
  B = alist(
    a <- a + S, a <- a - S, a <- S + a, a <- a + S * S, b <- b + S, t <- S, w[i] <- S, u <- x * S,
    { B; B }, { B; B }, { B; B; B }, { t <- S; B }, { w[i] <- S; a <- a + w[i] },
    if (C) B, if (C) B, if (C) B else B, if (C) B else B, if (C) next, if (i > 1) a <- a + z[i - 1],
    for (k in 1:3) B, for (k in 1:3) t <- t + x[k] * table[i, k], { u <- x; u[2] <- S; B },
    if (S > 3) stop("too large"), stopifnot(S < 5), if (C) break, if (S > 3) return(S),
    a <- S - a, a <- a * 0.5 + S, b <- a, w[J] <- S, w[i] <- w[J] + S, b <- b + a, u[g[i]] <- S,
    for (k in 1:12) { b <- b + z[k] * S; B }
  )
)
# nolint end

LOOP_LEAVES <- list(
  S = alist(x[1], x[2], x[3], x[k], z[i], z[i], z[i] * x[1], i / 6, t, 0.5),
  C = alist(x[1] > 0, z[i] > 0, z[i] > x[2], g[i] == 2, i > 3),
  J = alist(i),
  B = alist(a <- a + S, b <- b - S, w[i] <- S),
  R = alist(1:12, 1:12, 12:1, 2:11)
)

LOOP_ENDINGS <- alist(0, 0, t, k + i, sum(u))

random_loop <- function(seed) {
  set.seed(seed)
  data <- list(z = sin(1:12), g = rep_len(c(1, 2, 3, 2, 2), 12), table = matrix(cos(1:36), 12))
  ending <- sample(LOOP_ENDINGS, 1)[[1]]
  body <- bquote({
    a <- x[1]
    b <- t <- 0.25
    k <- 1
    u <- x
    w <- z
    for (i in R) {
      t <- S
      B
      B
    }
    a + b / 3 + sum(w * z) + .(ending)
  })
  function_of_x(
    expand_grammar(body, 2, LOOP_GRAMMAR, LOOP_LEAVES),
    list2env(data, parent = asNamespace("stats"))
  )
}
