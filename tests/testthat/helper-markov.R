frog <- rbind(east = c(0.6, 0.4), west = c(0.8, 0.2))

three_states <- function(p = 0.2) {
  rbind(`-1` = c(1 - 2 * p, 2 * p, 0), `0` = c(p, 1 - 2 * p, p), `1` = c(0, 2 * p, 1 - 2 * p))
}

# Up and down hold the probabilities of moving from each state; the ends cannot move outwards.
birth_death <- function(n, up, down) {
  P <- matrix(0, n, n)
  P[cbind(1:(n - 1), 2:n)] <- rep_len(up, n)[-n]
  P[cbind(2:n, 1:(n - 1))] <- rep_len(down, n)[-1]
  P + diag(pmax(1 - rowSums(P), 0))
}

# With few moves from each state, these are often reducible or periodic.
random_transitions <- function(n, moves = n) {
  P <- t(replicate(n, replace(numeric(n), sample(n, sample(moves, 1)), 1) * rexp(n)))
  dimnames(P) <- list(letters[1:n], letters[1:n])
  P / rowSums(P)
}

as_peer <- function(P) {
  loadNamespace("markovchain")
  methods::new("markovchain", transitionMatrix = P)
}

matrix_power <- function(P, steps) Reduce(`%*%`, rep(list(P), steps), diag(nrow(P)))

# Entry by entry, so that the smallest count as much as the largest.
expect_relative <- function(actual, expected, tolerance = 1e-11) {
  expect_lt(max(abs(c(actual) / expected - 1)), tolerance)
}
