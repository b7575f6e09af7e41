# How often the 95% intervals of each method cover, at a fixed size and at a tolerance.
# Rscript inst/bench/integrate-coverage.R [seeds] [methods, families and dimensions ...]

source("inst/bench/harness.R")
options(buffon.threads = 2)

arguments <- commandArgs(trailingOnly = TRUE)
seeds <- seq_len(if (length(arguments) > 0) as.integer(arguments[1]) else 1000)
methods <- c("plain", "antithetic", "stratified", "latin", "halton", "sobol", "vegas")
chosen <- function(all) if (any(all %in% arguments[-1])) intersect(all, arguments[-1]) else all

# Each gives an integrand on the unit cube and its integral.
families <- list(
  smooth = function(d) {
    rate <- 1 / sqrt(d)
    list(f = function(x) exp(rate * sum(x)), truth = (expm1(rate) / rate)^d)
  },
  peaked = function(d) {
    width <- 0.035 * d^0.75
    mass <- diff(pnorm(0:1, 0.42, width)) * width * sqrt(2 * pi)
    list(f = function(x) exp(-sum((x - 0.42)^2) / (2 * width^2)), truth = mass^d)
  },
  discontinuous = function(d) {
    ends <- c(0.37, 0.71, rep(1, d))[seq_len(d)]
    list(f = function(x) all(x < ends) * exp(sum(x) / d), truth = prod(d * expm1(ends / d)))
  }
)

# Percentages of the runs that covered, that warned, and that missed without a warning.
outcomes <- function(run, truth) {
  100 * rowMeans(vapply(seeds, function(seed) {
    set.seed(seed)
    warned <- FALSE
    result <- withCallingHandlers(run(), buffon_warning = function(warning) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    })
    interval <- confint(result)
    covers <- interval[1] <= truth && truth <= interval[2]
    c(covers, warned, !covers && !warned)
  }, logical(3)))
}

for (method in chosen(methods)) {
  for (family in chosen(names(families))) {
    for (d in as.double(chosen(c("1", "5", "20")))) {
      case <- families[[family]](d)
      f <- mc_translate(case$f, rep(0.3, d), engine = "native")
      run <- function(...) mc_integrate(f, rep(0, d), 1, ..., method = method, threads = 1)
      # A tolerance that takes about 8,192 points, approached from a quarter of that.
      set.seed(0)
      tol <- 2 * median(suppressWarnings(replicate(15, run(n = 8192)$se)))
      percent <- c(
        outcomes(function() run(n = 4096), case$truth),
        outcomes(function() run(n = 2048, tol = tol), case$truth)
      )
      cat("|", paste(c(method, family, d, sprintf("%.1f", percent)), collapse = " | "), "|\n")
    }
  }
}
