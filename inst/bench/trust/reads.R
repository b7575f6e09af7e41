# What a user's function depends on, and translations that could differ from R.

exactly <- function(value) c(value, 0)
path_end <- function(x) exactly(c(x$end))
sample_mean <- function(x) c(mean(x), stats::sd(x) / sqrt(length(x)))
study_mean <- function(x) sample_mean(x$results$estimate)
sum_contrasts <- list(contrasts = c("contr.sum", "contr.poly"))
wool_means <- tapply(warpbreaks$breaks, warpbreaks$wool, mean)

with_options <- function(new, code) {
  saved <- options(new)
  on.exit(options(saved))
  code
}

# Runs a study, then `change`, and then the study again from its checkpoint.
resume_after <- function(f, change, n = 100) {
  path <- tempfile()
  on.exit(unlink(path))
  mc_study(f, n = n, checkpoint = path)
  force(change)
  mc_study(f, n = n, checkpoint = path)
}

scaler <- function(k) function(z) pmax(z - k, 0)
shifted_draw <- suppressMessages(mc_translate(function(x, mu = 0) rnorm(1, mu), 0, mu = 5))
big <- c(2000000000L, 2000000000L, -2000000000L)

risky(
  "Data bound in a translated drift",
  sim_sde(mc_translate(function(x, a = 1) a + 0 * x, 1, a = 5), 0, 0, steps = 10),
  truth = 5, estimate = path_end
)
risky(
  "Data bound in a translated conditional",
  mcmc_sample(NULL, 0, kernel = kernel_gibbs(shifted_draw)),
  truth = 5
)
risky(
  "Data bound in a translated step",
  draw_conditional(list(mc_dist("norm"), shifted_draw), n = 1000),
  truth = 5, estimate = \(x) sample_mean(x$sample[, 2])
)
risky("A variable changes after the translation, and R evaluates it", truth = 0.5, {
  k <- 1
  h <- mc_translate(function(x) k * x, 0)
  k <- 100
  mc_integrate(h, 0, 1, n = 1000, engine = "r")
})
risky("A checkpoint after an environment changes", truth = 3, estimate = study_mean, {
  e <- list2env(list(mu = 0))
  resume_after(function() rnorm(1, e$mu), e$mu <- 3)
})
risky("Closures with lazy arguments", truth = 1, {
  f <- function(x) {
    parts <- list()
    for (k in c(3, 5)) parts[[length(parts) + 1]] <- scaler(k)
    parts[[1]](x) + parts[[2]](x)
  }
  mc_integrate(mc_translate(f, 1), 0, 6, n = 2000)
})
risky("Integer overflow in cumsum()", truth = 0.5, {
  mc_integrate(mc_translate(function(x) is.na(cumsum(big * (x > 0.5))[3]), 0), 0, 1)
})

risky("A checkpoint after a rare event's threshold changes", new = TRUE, {
  e <- list2env(list(cut = 9))
  resume_after(function() rnorm(1) > e$cut, e$cut <- 2, n = 1000)
}, truth = pnorm(-2), estimate = study_mean)
risky("A checkpoint after the contrasts change", new = TRUE, {
  f <- function() coef(lm(breaks ~ wool, warpbreaks))[[2]] + rnorm(1)
  with_options(options("contrasts"), resume_after(f, options(sum_contrasts), n = 20))
}, truth = -diff(wool_means)[[1]] / 2, estimate = study_mean)
risky("A checkpoint after a variable that get() reads changes", new = TRUE, {
  mu1 <- 0
  resume_after(function() rnorm(1, get(paste0("mu", 1))), mu1 <- 3)
}, truth = 3, estimate = study_mean)
risky("A checkpoint after an S3 method changes", new = TRUE, {
  mean.reading <- function(x) 0 # nolint: object_name_linter.
  f <- function() rnorm(1, mean(structure(1, class = "reading")))
  resume_after(f, mean.reading <- function(x) 3) # nolint: object_name_linter.
}, truth = 3, estimate = study_mean)
risky("A closure made on data, before its variable changes", truth = 2, new = TRUE, {
  f <- function(x) {
    a <- 1
    parts <- lapply(1:2, function(k) function(z) a * pmax(z - k, 0))
    a <- 4
    parts[[2]](x)
  }
  mc_integrate(mc_translate(f, 0), 0, 3)
})
risky("An argument that is never used returns", truth = 0.5, new = TRUE, {
  first <- function(a, b) a
  mc_integrate(mc_translate(function(x) first(pmax(x - 1, 0), return(0)), 0), 0, 2, n = 2000)
})
risky("The median of two large integers", truth = 1e9, new = TRUE, {
  mc_integrate(mc_translate(function(x) median(big[1:2] * (x > 0.5)), 0), 0, 1)
})

sound("A translated integrand", mc_integrate(mc_translate(function(x) x^2, 0), 0, 3), truth = 9)
sound("A translated target", mcmc_sample(mc_translate(\(x, m) -(x - m)^2, 0, m = 2), 0), truth = 2)
sound("A translation whose variable is removed", truth = 1, {
  k <- 2
  h <- mc_translate(function(x) k * x, 0)
  rm(k)
  mc_integrate(h, 0, 1)
})
sound("A translation used under other options", truth = 0.5, {
  h <- mc_translate(function(x) x, 0)
  with_options(list(digits = 3), mc_integrate(h, 0, 1, n = 1000, engine = "r"))
})
sound("A logarithm under a negative scipen", truth = 10 - 9 / log(10), {
  with_options(list(scipen = -4), mc_integrate(function(x) log(x, 10), 1, 10))
})
sound("Closures that force their arguments", truth = 5, {
  forced <- function(k) scaler(force(k))
  mc_integrate(function(x) sum(sapply(lapply(c(3, 5), forced), \(g) g(x))), 0, 6, n = 2000)
})
sound("A sum of integers that R makes a double", truth = 2e9, {
  mc_integrate(function(x) sum(big[1:2] * (x > 0.5)) + 0L, 0, 1, n = 2000)
})
sound("A checkpoint with nothing changed", resume_after(\() rnorm(1), NULL), 0, study_mean)
sound("A checkpoint of a function that counts its calls", truth = 0, estimate = study_mean, {
  e <- list2env(list(calls = 0))
  resume_after(function() rnorm(1) + 0 * (e$calls <- e$calls + 1), NULL)
})
sound("A checkpoint after a change that does not matter", truth = 1, estimate = study_mean, {
  e <- list2env(list(mu = 1, label = "a"))
  resume_after(function() rnorm(1, e$mu), e$label <- "b")
})
sound("A checkpoint under other digits", truth = 0, estimate = study_mean, {
  with_options(options("digits"), resume_after(\() rnorm(1), options(digits = 3)))
})
