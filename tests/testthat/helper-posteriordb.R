# Six posteriors of posteriordb (Magnusson, Bürkner and Vehtari), as a user would write them. Their
# data and reference summaries come from the folder that BUFFON_POSTERIORDB names.

POSTERIORDB_NAMES <- c("eight_schools", "kidiq", "arK", "sblrc", "garch", "gp_regr")

# A list with the log posterior written with `vectors` and with `loops`, a named start `init`, named
# `lower` and `upper` bounds, the `data`, and the `reference` summaries. For eight_schools those are
# of theta = mu + tau * z.
posteriordb_model <- function(name) {
  folder <- Sys.getenv("BUFFON_POSTERIORDB")
  testthat::skip_if(!nzchar(folder), "BUFFON_POSTERIORDB does not name the folder of the data")
  file <- jsonlite::fromJSON(file.path(folder, paste0(name, ".json")))
  model <- match.fun(paste0(tolower(name), "_model"))(file$data)
  bounds <- function(given, default) {
    replace(
      stats::setNames(rep(default, length(model$init)), names(model$init)), names(given), given
    )
  }
  model$lower <- bounds(model$lower, -Inf)
  model$upper <- bounds(model$upper, Inf)
  c(model, list(data = file$data, reference = as.data.frame(file$reference)))
}

numbered <- function(name, values) {
  stats::setNames(values, sprintf("%s[%d]", name, seq_along(values)))
}

eight_schools_model <- function(data) {
  list(
    init = c(numbered("z", rep(0, 8)), mu = 0, tau = 1), lower = c(tau = 0),
    vectors = function(p) {
      z <- p[1:8]
      sum(dnorm(z, log = TRUE)) + dnorm(p[["mu"]], 0, 5, log = TRUE) +
        dcauchy(p[["tau"]], 0, 5, log = TRUE) +
        sum(dnorm(data$y, p[["mu"]] + p[["tau"]] * z, data$sigma, log = TRUE))
    },
    loops = function(p) {
      lp <- dnorm(p["mu"], 0, 5, log = TRUE) + dcauchy(p["tau"], 0, 5, log = TRUE)
      for (j in 1:data$J) {
        theta <- p["mu"] + p["tau"] * p[j]
        lp <- lp + dnorm(p[j], log = TRUE) + dnorm(data$y[j], theta, data$sigma[j], log = TRUE)
      }
      lp
    }
  )
}

kidiq_model <- function(data) {
  list(
    init = c(numbered("beta", c(0, 0)), sigma = 10), lower = c(sigma = 0),
    vectors = function(p) {
      sum(dnorm(data$kid_score, p[1] + p[2] * data$mom_iq, p[3], log = TRUE)) +
        dcauchy(p[3], 0, 2.5, log = TRUE)
    },
    loops = function(p) {
      lp <- dcauchy(p[3], 0, 2.5, log = TRUE)
      for (i in seq_len(data$N)) {
        lp <- lp + dnorm(data$kid_score[i], p[1] + p[2] * data$mom_iq[i], p[3], log = TRUE)
      }
      lp
    }
  )
}

ark_model <- function(data) {
  lags <- data$K
  y <- data$y
  log_prior <- function(p) {
    sum(dnorm(p[1:(lags + 1)], 0, 10, log = TRUE)) + dcauchy(p["sigma"], 0, 2.5, log = TRUE)
  }
  list(
    init = c(alpha = 0, numbered("beta", rep(0, lags)), sigma = 1), lower = c(sigma = 0),
    vectors = function(p) {
      past <- embed(y, lags + 1)
      log_prior(p) + sum(dnorm(
        past[, 1], p["alpha"] + past[, -1] %*% p[1 + 1:lags], p["sigma"], log = TRUE
      ))
    },
    loops = function(p) {
      lp <- log_prior(p)
      for (t in (lags + 1):length(y)) {
        mu <- p["alpha"]
        for (k in 1:lags) mu <- mu + p[1 + k] * y[t - k]
        lp <- lp + dnorm(y[t], mu, p["sigma"], log = TRUE)
      }
      lp
    }
  )
}

sblrc_model <- function(data) {
  list(
    init = c(numbered("beta", rep(0, 5)), sigma = 1), lower = c(sigma = 0),
    vectors = function(p) {
      sum(dnorm(data$y, data$X %*% p[1:5], p[6], log = TRUE)) + sum(dnorm(p, 0, 10, log = TRUE))
    },
    loops = function(p) {
      lp <- 0
      for (d in seq_along(p)) lp <- lp + dnorm(p[d], 0, 10, log = TRUE)
      for (i in seq_len(nrow(data$X))) {
        lp <- lp + dnorm(data$y[i], sum(data$X[i, ] * p[-6]), p[6], log = TRUE)
      }
      lp
    }
  )
}

garch_model <- function(data) {
  y <- data$y
  n <- length(y)
  is_outside <- function(p) any(p[-1] <= 0) || p[3] + p[4] >= 1
  list(
    init = c(mu = 5, alpha0 = 1, alpha1 = 0.3, beta1 = 0.3),
    lower = c(alpha0 = 0, alpha1 = 0, beta1 = 0), upper = c(alpha1 = 1, beta1 = 1),
    # The recursion solved: each variance is a discounted sum of the earlier shocks.
    vectors = function(p) {
      if (is_outside(p)) {
        return(-Inf)
      }
      shocks <- c(data$sigma1^2, p[2] + p[3] * (y[-n] - p[1])^2)
      gaps <- outer(1:n, 1:n, "-")
      discounts <- c(0, p[4]^(0:(n - 1)))[pmax(gaps, -1) + 2]
      sum(dnorm(y, p[1], sqrt(matrix(discounts, n) %*% shocks), log = TRUE))
    },
    loops = function(p) {
      if (is_outside(p)) {
        return(-Inf)
      }
      mu <- p[[1]]
      alpha0 <- p[[2]]
      alpha1 <- p[[3]]
      beta1 <- p[[4]]
      s <- numeric(n)
      s[1] <- data$sigma1
      for (t in 2:n) s[t] <- sqrt(alpha0 + alpha1 * (y[t - 1] - mu)^2 + beta1 * s[t - 1]^2)
      sum(dnorm(y, mu, s, log = TRUE))
    }
  )
}

gp_regr_model <- function(data) {
  n <- data$N
  log_posterior <- function(p, covariance) {
    root <- chol(covariance)
    -sum(log(diag(root))) - sum(backsolve(root, data$y, transpose = TRUE)^2) / 2 +
      dgamma(
        p["rho"], 25, rate = 4, log = TRUE
      ) + dnorm(p["alpha"], 0, 2, log = TRUE) + dnorm(p["sigma"], log = TRUE)
  }
  list(
    init = c(rho = 5, alpha = 1, sigma = 1), lower = c(rho = 0, alpha = 0, sigma = 0),
    vectors = function(p) {
      squares <- outer(data$x, data$x, "-")^2
      log_posterior(p, p["alpha"]^2 * exp(-squares / (2 * p["rho"]^2)) + diag(p["sigma"], n))
    },
    loops = function(p) {
      covariance <- matrix(0, n, n)
      for (i in 1:n) {
        for (j in 1:n) {
          covariance[i, j] <- p["alpha"]^2 * exp(-(data$x[i] - data$x[j])^2 / (2 * p["rho"]^2))
          if (i == j) covariance[i, j] <- covariance[i, j] + p["sigma"]
        }
      }
      log_posterior(p, covariance)
    }
  )
}
