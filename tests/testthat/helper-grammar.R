# Random functions of three parameters, for comparing the translator with R.
#
# A production is a template in which a capital stands for a random piece: S a scalar, V a vector of
# three, L a vector of 300, C a condition, M a mask, I a subscript from 1 to 3, P a positive scalar,
# U a probability, K a count, Q a positive definite matrix, B a statement, and f, g, h functions.

grammar_data <- function() {
  list2env(list(
    y = c(0.5, -1.25, 2), counts = c(0L, 3L, 1L), long = sin(1:300), group = factor(c(2, 3, 2)),
    m = matrix(cos(1:9), 3),
    helper = function(u, w = 2 * u, ...) if (isTRUE(u > w)) sum(u, ...) else u * w
  ), parent = asNamespace("stats"))
}

GRAMMAR <- list(
  S = alist(
    S + S, S - S, S * S, S / P, -S, S^2, S^3, P^S, f(S), f(S), g(P), h(V), h(V), V[I], V[[I]],
    sum(L) / 300, mean(L),
    if (C) S else S, ifelse(C, S, S), as.numeric(C), m[I, I], drop(V %*% V), helper(S),
    helper(S, S, S), S %% 1.5,
    atan2(S, P), sum(V[M]), sum(log(P + V[-I]^2)), length(which(M)), max(S, V), min(V[M], S),
    sum(V[1:I]), log(P, base = 3),
    switch(I, S, S, S), sum(V, NA, na.rm = TRUE), lbeta(P, P), lchoose(3 + P, K), qnorm(U),
    qlogis(U),
    det(Q), determinant(Q)$modulus[1], mahalanobis(V, y, Q), list(u = S, w = V)$u,
    dnorm(S, S, P, log = TRUE), dlnorm(P, S, P), dexp(P, P, log = TRUE),
    dgamma(P, P, scale = P, log = TRUE), dbeta(U, P, P),
    dchisq(P, P), dt(S, P, log = TRUE), dcauchy(S, S, P), dlogis(S, S, P, log = TRUE),
    dweibull(P, P, P), dunif(S, -P, P),
    dbinom(K, 4, U, log = TRUE), dpois(K, P), dnbinom(K, P, U, log = TRUE), dnbinom(K, P, mu = P),
    dgeom(K, U),
    pnorm(S, S, P, lower.tail = FALSE, log.p = TRUE), plnorm(P, S), pexp(P, P), pgamma(P, P, P),
    pbeta(U, P, P, log.p = TRUE),
    pchisq(P, P, lower.tail = FALSE), pt(S, P), pcauchy(S, S, P), plogis(S, S, P, log.p = TRUE),
    pweibull(P, P), punif(S, -P, P),
    pbinom(K, 4, U), ppois(K, P, log.p = TRUE), pnbinom(K, P, U), pgeom(K, U)
  ),
  V = alist(
    V + V, V * V, V - S, S * V, V / P, V^2, f(V), f(V), g(1 + V^2), abs(V)^P, c(S, S, S),
    c(V[-1], S), rev(V), rep(S, 3),
    cumsum(V), cumprod(V), sort(V, decreasing = TRUE)[1:3], V[group], V[c(I, 1, I)],
    ifelse(M, V, V), pmax(V, S), pmin(V, V),
    drop(m %*% V), drop(crossprod(Q, V)), m[I, ] * S, rowSums(outer(V, V)), replace(V, I, S),
    replace(V, which(M), S),
    solve(Q, V), backsolve(chol(Q), V), diag(Q), sapply(1:3, function(k) V[k] * S),
    vapply(V, function(u) f(u) + S, 0),
    dnorm(V, S, P, log = TRUE), dpois(counts, exp(sin(V)), log = TRUE), dgamma(1 + V^2, P),
    pnorm(V), seq(S, S, length.out = 3)
  ),
  L = alist(
    L + L, L * L, L * S, S - L, f(L), g(1 + L^2), L * V, ifelse(L > S, L, S),
    dnorm(L, S, P, log = TRUE), L / sum(1 + L^2), rev(L)
  ),
  C = alist(S > S, S <= S, isTRUE(S < S), C && C, C || C, !C, any(M), all(M), is.finite(S), I == 2),
  M = alist(V > S, V <= V, M & M, M | M, !M, is.na(V)),
  I = alist(1 + isTRUE(C), 4 - I, which.max(c(V[1:2], 0))),
  P = alist(1 + S^2, exp(sin(S)), 0.5 + abs(S)),
  U = alist(plogis(S), 1 / (1 + P)),
  K = alist(counts[I], I),
  Q = alist(tcrossprod(V) + diag(3), diag(1 + V^2), exp(-outer(y, y, "-")^2) * P + diag(P, 3)),
  B = alist(
    a <- S, b <- S, v <- V, x <- V, v[I] <- S, v[M] <- S, x[2:3] <- V[1:2], a <- a + S,
    v <- v * S + V,
    if (C) B, if (C) B else B, if (C) return(S),
    # nolint start: brace_linter, semicolon_linter. One production reads best on one line.
    { B; B },
    { w <- a; a <- b; b <- w; B },
    for (i in 1:3) B, for (i in 1:3) { B; B }, for (i in I:1) B, for (b in V) B,
    for (i in 1:3) { if (C) next; B; if (C) break; B },
    while (n < 3 && C) { B; n <- n + 1 },
    repeat { B; if ((n <- n + 1) > 2 || C) break },
    { w <- NULL; for (i in 1:3) w <- c(w, S); v <- w },
    { w <- S; for (i in 2:3) w[i] <- w[i - 1] * S; v <- w },
    { w <- c(); for (i in 1:3) if (C) w <- c(w, S); a <- sum(w) }
    # nolint end
  )
)

GRAMMAR_LEAVES <- list(
  S = alist(x[1], x[2], x[3], a, a, b, v[i], y[i], 0.5, 2L, -1.5),
  V = alist(x, x, v, v, y), L = alist(long * x[1], long + a, long),
  C = alist(x[1] > 0, a < b, i > 1),
  M = alist(x > 0, v < y), I = alist(1, 2, 3, i, i), P = alist(1.5, exp(x[2])),
  U = alist(0.25, plogis(x[3])),
  K = alist(0, 2), Q = alist(tcrossprod(x) + diag(3)), B = alist(a <- a * x[i] + b, v[i] <- a),
  f = alist(sin, cos, exp, expm1, tanh, atan, asinh, abs, plogis, floor, round, sign, sqrt, log),
  g = alist(log, log1p, sqrt, lgamma, digamma, trigamma, log2, log10),
  h = alist(sum, sum, prod, mean, max, min, var, sd, median)
)

GRAMMAR_START <- alist(a <- x[1], b <- 0.75, v <- x, i <- 2L, n <- 0)

expand_grammar <- function(expr, depth, grammar = GRAMMAR, leaves = GRAMMAR_LEAVES) {
  if (is.name(expr) && as.character(expr) %in% names(leaves)) {
    symbol <- as.character(expr)
    choices <- if (depth > 0 && runif(1) < 0.75) grammar[[symbol]]
    choices <- choices %||% leaves[[symbol]]
    return(expand_grammar(choices[[sample.int(length(choices), 1)]], depth - 1, grammar, leaves))
  }
  if (is.call(expr)) {
    for (k in seq_along(expr)) {
      if (is.language(expr[[k]])) expr[k] <- list(expand_grammar(expr[[k]], depth, grammar, leaves))
    }
  }
  expr
}

random_function <- function(seed) {
  set.seed(seed)
  statements <- lapply(
    seq_len(sample(0:2, 1, prob = c(2, 2, 1))), function(k) expand_grammar(quote(B), 3)
  )
  last <- expand_grammar(
    if (length(statements) > 0) quote(S + a * sum(v)) else quote(S + S),
    2 + (length(statements) == 0)
  )
  function_of_x(as.call(c(quote(`{`), GRAMMAR_START, statements, last)), grammar_data())
}
