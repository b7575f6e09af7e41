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
    }",
  kidiq = "
    data { int N; vector[N] kid_score; vector[N] mom_iq; }
    transformed data { matrix[N, 1] x = to_matrix(mom_iq); }
    parameters { real a; vector[1] b; real<lower = 0> sigma; }
    model {
      sigma ~ cauchy(0, 2.5);
      kid_score ~ normal_id_glm(x, a, b, sigma);
    }",
  arK = "
    data { int K; int T; vector[T] y; }
    transformed data {
      matrix[T - K, K] past;
      vector[T - K] now = y[(K + 1):T];
      for (k in 1:K) past[, k] = y[(K + 1 - k):(T - k)];
    }
    parameters { real alpha; vector[K] beta; real<lower = 0> sigma; }
    model {
      alpha ~ normal(0, 10);
      beta ~ normal(0, 10);
      sigma ~ cauchy(0, 2.5);
      now ~ normal_id_glm(past, alpha, beta, sigma);
    }",
  sblrc = "
    data { int N; int D; matrix[N, D] X; vector[N] y; }
    parameters { vector[D] beta; real<lower = 0> sigma; }
    model {
      beta ~ normal(0, 10);
      sigma ~ normal(0, 10);
      y ~ normal_id_glm(X, 0, beta, sigma);
    }",
  garch = "
    data { int T; vector[T] y; real sigma1; }
    parameters {
      real mu;
      real<lower = 0> alpha0;
      real<lower = 0, upper = 1> alpha1;
      real<lower = 0, upper = 1 - alpha1> beta1;
    }
    model {
      vector[T] v;
      v[1] = square(sigma1);
      for (t in 2:T) v[t] = alpha0 + alpha1 * square(y[t - 1] - mu) + beta1 * v[t - 1];
      y ~ normal(mu, sqrt(v));
    }",
  gp_regr = "
    data { int N; real x[N]; vector[N] y; }
    parameters { real<lower = 0> rho; real<lower = 0> alpha; real<lower = 0> sigma; }
    model {
      matrix[N, N] covariance = cov_exp_quad(x, alpha, rho);
      for (i in 1:N) covariance[i, i] += sigma;
      rho ~ gamma(25, 4);
      alpha ~ normal(0, 2);
      sigma ~ std_normal();
      y ~ multi_normal_cholesky(rep_vector(0, N), cholesky_decompose(covariance));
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
