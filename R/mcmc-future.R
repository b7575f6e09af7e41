# Runs chains on the workers of a future plan. A chain depends only on its number and its saved
# state, so each worker takes some of the chains, and their results are joined afterwards.

# Fills `out` as cpp_mcmc_run() would.
run_chains_on_workers <- function(plan, functions, run, n, threads, report, out) {
  run$recipe <- NULL
  job <- list(plan = plan, functions = functions, run = run, n = n)
  parts <- run_chunks(ncol(run$starts), run_some_chains, job, threads, TRUE, report)
  for (name in names(parts[[1]])) {
    pieces <- lapply(parts, `[[`, name)
    out[[name]] <- switch(name,
      iteration = pieces[[1]],
      seeds = do.call(c, pieces),
      reports = do.call(Map, c(function(...) Map(cbind, ...), pieces)),
      draws = join_chains(pieces),
      do.call(cbind, pieces)
    )
  }
}

run_some_chains <- function(chains, job, threads, report) {
  run <- job$run
  run$first_chain <- chains[1] - 1
  run$starts <- run$starts[, chains, drop = FALSE]
  run$states <- run$states[, chains, drop = FALSE]
  run$seeds <- run$seeds[c(rbind(2 * chains - 1, 2 * chains))]
  out <- new.env(parent = emptyenv())
  with_preserved_seed(cpp_mcmc_run(job$plan, job$functions, run, job$n, threads, report, out))
  as.list(out)
}

# Joins arrays of iterations by chains by variables along their second dimension.
join_chains <- function(pieces) {
  size <- dim(pieces[[1]])
  rows <- do.call(rbind, lapply(pieces, matrix, ncol = size[3]))
  array(rows, c(size[1], nrow(rows) / size[1], size[3]), dimnames(pieces[[1]]))
}
