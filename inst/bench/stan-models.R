# The Stan programs that NUTS is compared with. Compiling one takes about a minute, so they are kept
# in the folder that BUFFON_STAN_CACHE names, if it is set.

STAN_PROGRAMS <- list(
  logistic = "
    data { int n; matrix[n, 1] x; int y[n]; }
    parameters { real a; vector[1] b; }
    model {
      a ~ normal(0, 5);
      b ~ normal(0, 5);
      y ~ bernoulli_logit_glm(x, a, b);
    }",
  eight_schools = "
    data { int J; vector[J] y; vector[J] sigma; }
    parameters { vector[J] z; real mu; real<lower = 0> tau; }
    model {
      z ~ std_normal();
      mu ~ normal(0, 5);
      tau ~ cauchy(0, 5);
      y ~ normal(mu + tau * z, sigma);
    }"
)

compiled_stan_model <- function(name) {
  path <- file.path(Sys.getenv("BUFFON_STAN_CACHE", tempdir()), paste0(name, ".rds"))
  if (!file.exists(path)) {
    # Debian's BH has no headers of its own.
    boost <- if (!nzchar(system.file("include", package = "BH"))) "/usr/include"
    saveRDS(rstan::stan_model(model_code = STAN_PROGRAMS[[name]], boost_lib = boost), path)
  }
  readRDS(path)
}
