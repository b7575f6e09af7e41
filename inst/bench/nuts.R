# The default sampler against rstan: the time for each effective draw of the worst parameter.

source("inst/bench/harness.R")
source("inst/bench/targets.R")
source("inst/bench/stan-models.R")
stopifnot(has_peer("rstan"))

# Four chains of 1,000 draws, with their warm-up and with buffon's translation, but without Stan's
# compilation. Stan's manual advises the dense metric for a correlated posterior, so it gets both.
race_stan <- function(model, name) {
  compiled <- compiled_stan_model(name)
  stan <- function(metric) {
    function() {
      control <- list(metric = metric)
      suppressWarnings(rstan::sampling(compiled, model$data, refresh = 0, control = control))
    }
  }
  sizes <- list()
  check_and_measure <- function(fit, who) {
    draws <- as.array(fit)
    draws <- draws[, , dimnames(draws)[[3]] != "lp__"]
    found <- chain_summary(draws)
    known <- model$reference
    errors <- (found$mean - known$mean) / sqrt(found$mcse^2 + known$mcse_mean^2)
    if (name == "eight_schools") errors <- errors[9:10] # the reference has theta in place of z
    if (any(abs(errors) > 5)) stop("Wrong means from ", who, " for ", name, call. = FALSE)
    sizes[[who]] <<- c(sizes[[who]], min(found$ess_bulk))
  }
  times <- race(
    list(
      buffon = function() {
        suppressWarnings(mcmc_sample(
          model$target, model$init, lower = model$lower, upper = model$upper
        ))
      },
      "rstan, diagonal" = stan("diag_e"), "rstan, dense" = stan("dense_e")
    ),
    check_and_measure, 3
  )
  costs <- times / do.call(cbind, sizes)[-1, ]
  report(name, costs, names(which.min(apply(costs[, -1], 2, median))))
}

models <- seven_posteriors()
report_mean("geometric mean", mapply(race_stan, models, names(models)), "the better metric")
publish("nuts")

# The worst of ten runs of 4 x 2,500 draws.
set.seed(1)
for (name in POSTERIORDB_NAMES) {
  runs <- replicate(10, posteriordb_errors(models[[name]], name))
  add_row(name, sprintf(
    c("%.2f", "%.1f%%", "%.4f", "%.0f", "%.1f"),
    c(
      max(runs["z", ]), 100 * max(runs["sd", ]), max(runs["rhat", ]), min(runs["ess", ]),
      mean(runs["divergences", ])
    )
  ))
}
publish("accuracy", c("posterior", "z", "error of sd", "R-hat", "bulk ESS", "divergences"))
