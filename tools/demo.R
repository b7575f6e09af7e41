# Installs buffon and runs its main job: Rscript tools/demo.R

source("tools/setup.R")
require_compiler()
install_dependencies("demo")
install_buffon(writable_library())
library(buffon)
options(width = 100, scipen = 5)
set.seed(1)

timed <- function(code) {
  seconds <- system.time(result <- code)[["elapsed"]]
  print(result)
  cat(sprintf("That took %.2f s, translation included.\n", seconds))
  invisible(result)
}

cat("\n1. The integral of x sin(1 / cos(log(x + 1)))^2 from 0 to 2 pi, which is 8.75576\n\n")
timed(mc_integrate(function(x) x * sin(1 / cos(log(x + 1)))^2, 0, 2 * pi, n = 1e7))

cat("\n2. Bayesian logistic regression for diabetes in 200 women (MASS::Pima.tr)\n\n")
classical <- glm(type ~ ., family = binomial, data = MASS::Pima.tr)
predictors <- model.matrix(classical)
diabetic <- classical$y

log_posterior <- function(beta) {
  eta <- predictors %*% beta
  sum(diabetic * eta - log1p(exp(eta))) + sum(dnorm(beta, 0, 100, log = TRUE))
}
fit <- timed(mcmc_sample(log_posterior, init = 0 * coef(classical), n = 5000))

cat("\nBeside the maximum likelihood estimates:\n\n")
posterior <- summary(fit)
print(data.frame(
  posterior_mean = posterior$mean, glm_estimate = coef(classical),
  posterior_sd = posterior$sd, glm_se = sqrt(diag(vcov(classical)))
), digits = 3)
