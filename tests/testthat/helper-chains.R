# Stationary AR(1) chains with unit innovations, iteration x chain. The limit of n Var(mean) is
# the square of 1 / (1 - rho).
ar1_chains <- function(n, chains = 4, rho = 0.5) {
  noise <- matrix(rnorm(n * chains), n)
  noise[1, ] <- noise[1, ] / sqrt(1 - rho^2)
  matrix(stats::filter(noise, rho, "recursive"), n)
}

ar1_array <- function(n, chains, rhos) {
  draws <- vapply(rhos, function(rho) ar1_chains(n, chains, rho), matrix(0, n, chains))
  array(draws, c(n, chains, length(rhos)), list(NULL, NULL, names(rhos)))
}

# Iteration x chain matrices that between them take every path through the diagnostics.
awkward_draws <- function() {
  withr::local_seed(1)
  list(
    independent = ar1_chains(1000, 4, 0),
    correlated = ar1_chains(1000, 4, 0.9),
    alternating = ar1_chains(1000, 4, -0.9),
    odd = ar1_chains(333, 3),
    one_chain = ar1_chains(1001, 1, 0.8),
    short = ar1_chains(13, 2),
    very_short = ar1_chains(7, 4),
    counts = matrix(rpois(2004, 3), 501),
    rounded = round(ar1_chains(500, 4), 1),
    rejections = apply(ar1_chains(200, 5), 2, rep, each = 3),
    heavy = matrix(rcauchy(2000)^3, 500),
    outlier = replace(ar1_chains(500, 2), 7, 1e12),
    apart = ar1_chains(1024, 4) + rep(1:4, each = 1024),
    wide = ar1_chains(500, 4) * rep(c(1, 1, 1, 4), each = 500),
    walk = apply(ar1_chains(3000, 2), 2, cumsum)
  )
}

# `peer` is a function of posterior, which warns when it caps an estimate.
expect_agrees_with_posterior <- function(ours, peer) {
  cases <- awkward_draws()
  for (name in names(cases)) {
    expected <- unname(suppressWarnings(peer(cases[[name]])))
    if (is.na(expected)) {
      expect_undefined(ours(cases[[name]]), "tied")
    } else {
      expect_equal(ours(cases[[name]]), expected, tolerance = 1e-10, label = name)
    }
  }
}

expect_undefined <- function(code, reason) {
  expect_warning(value <- code, reason, class = "buffon_undefined_diagnostic")
  expect_true(anyNA(value, recursive = TRUE))
  expect_match(attr(value, "reason"), reason, all = FALSE)
}

expect_refused <- function(code, pattern) expect_error(code, pattern, class = "buffon_error")

# A fit around given draws, so that a test can plant one fault in it.
fit_of <- function(draws, ...) {
  fields <- list(
    draws = draws, acceptance = rep(0.3, ncol(draws)), engine = "native", method = "random walk",
    warmup = 500, thin = 1, nan_proposals = numeric(ncol(draws)), interrupted = FALSE
  )
  structure(modifyList(fields, list(...)), class = "mcmc_fit")
}

# What print() shows, as one line.
printed <- function(x, ...) gsub("\\s+", " ", paste(capture.output(print(x, ...)), collapse = " "))

# The strings on each page that `code` plots. It also checks that the layout is put back.
plotted_text <- function(code) {
  folder <- withr::local_tempdir()
  pages <- file.path(folder, "%03d.pdf")
  withr::with_pdf(pages, onefile = FALSE, compress = FALSE, useKerning = FALSE, code = {
    par(cex = 0.9)
    settings <- c("mfrow", "mar", "oma", "mgp", "cex", "tcl", "xpd")
    before <- par(settings)
    force(code)
    expect_equal(par(settings), before)
  })
  lapply(list.files(folder, full.names = TRUE), function(page) {
    lines <- grep("\\) Tj$", readLines(page, warn = FALSE), value = TRUE, useBytes = TRUE)
    gsub("\\", "", sub("^[^(]*\\((.*)\\) Tj$", "\\1", lines), fixed = TRUE)
  })
}
