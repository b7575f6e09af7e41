# What each kind of object holds. Every later release must read these formats, so a change that
# makes an old object unfit takes a new number here, and code that reads the old one too.
FORMATS <- c(
  chain_burnin = 1L, markov_classes = 1L, markov_coupling = 1L, markov_fit = 1L,
  markov_mixing = 1L, mc_dist = 1L, mc_draws = 1L, mc_estimate = 1L, mcmc_kernel = 1L,
  mcmc_model = 1L, mcmc_move = 1L, rng_generator = 1L, rng_period = 1L, sim_credit_loss = 1L,
  sim_ising = 1L, sim_paths = 1L, bootstrap = 1L, checkpoint = 1L, run = 1L, study = 1L
)

# What a field may hold, where a mode says too much or too little.
CONTENTS <- list(
  vector = function(x) !is.null(x) && (is.atomic(x) || is.list(x)),
  known = function(x) is.atomic(x) && !anyNA(x),
  flags = function(x) is.logical(x) && !anyNA(x),
  bounds = function(x) is.numeric(x) && !anyNA(x),
  finite = function(x) is.numeric(x) && all(is.finite(x)),
  point = function(x) CONTENTS$finite(unlist(x, use.names = FALSE)),
  weights = function(x) CONTENTS$finite(x) && all(x >= 0) && any(x > 0),
  counts = function(x) are_positions(x),
  places = function(x) are_places(x),
  classes = function(x) are_positions(x) && max(x, 0) == length(unique(x)),
  period_method = function(x) is_string(x) && x %in% names(PERIOD_METHODS)
)

# A field's rule is a mode, one of CONTENTS, or another layout; then "*" for a list of such, and "?"
# if it may be NULL; then its length or its dimensions. There "_" is any size, "+" any but 0, and a
# word is the same size wherever it recurs. A "variant" is a string that may name a further layout.
new_layout <- function(...) {
  lapply(strsplit(c(...), " ", fixed = TRUE), function(words) {
    list(
      type = gsub("[*?]", "", words[1]), is_list = grepl("*", words[1], fixed = TRUE),
      is_optional = endsWith(words[1], "?"), shape = words[-1]
    )
  })
}

numbers_named <- function(shape, ...) {
  vapply(c(...), function(name) paste("numeric", shape), "")
}

DRAW_LAYOUTS <- list(
  mc_dist = new_layout(
    format = "format", parameters = "list", family = "variant",
    numbers_named(1, "lower", "upper"), dimension = "counts 1"
  ),
  "mc_dist product" = new_layout(parameters = "product"),
  "mc_dist mixture" = new_layout(parameters = "mixture"),
  "mc_dist custom" = new_layout(parameters = "custom"),
  product = new_layout(dists = "mc_dist* +"),
  mixture = new_layout(dists = "mc_dist* parts", weights = "weights parts"),
  custom = new_layout(
    random = "function?", log_density = "function?", quantile = "function?", discrete = "logical 1"
  ),
  mc_draws = new_layout(
    format = "format", sample = "numeric +", numbers_named(1, "count", "acceptance"),
    method = "character 1", engine = "character 1", bound = "numeric? +", trace = "trace?",
    quantile = "function?", pool_se = "numeric? +"
  ),
  trace = new_layout(
    points = "numeric +", accepted = "logical traced", has_atoms = "logical 1",
    numbers_named("traced", "log_target", "log_envelope", "log_height")
  )
)

ESTIMATE_LAYOUTS <- list(
  mc_estimate = new_layout(
    format = "format", estimate = "numeric k", se = "numeric k", n = "numeric 1",
    engine = "character 1", method = "character 1", df = "numeric? 1", evaluations = "numeric? 1",
    correlation = "numeric? k k", binomial = "binomial?", history = "history?",
    order_statistics = "window*? k", draws = "numeric? _ _ k", doubt = "character? 1"
  ),
  binomial = new_layout(hits = "vector k", scale = "numeric 1"),
  history = new_layout(
    tallies = "numeric +", numbers_named(1, "columns", "unit_size"), estimator = "estimator"
  ),
  estimator = new_layout(
    outputs = "numeric k", names = "character? k", scale = "numeric 1", kind = "character 1",
    controls = "numeric? controls", known = "numeric? controls", centre = "numeric +"
  ),
  window = new_layout(numbers_named(1, "prob", "first"), values = "numeric +"),
  weighted = new_layout(
    numbers_named("one", "pareto_k", "ess", "log_z", "log_z_se"), rne = "numeric +"
  ),
  translation = new_layout(
    f = "function", call = "call", frame = "environment", example = "numeric +",
    result = "numeric +", engine = "character 1"
  ),
  mc_comparison = new_layout(
    name = "character rows", trusted = "flags rows",
    numbers_named("rows", "estimate", "se", "lower", "upper", "n", "variance", "seconds"),
    numbers_named("rows", "variance_time", "variance_gain", "efficiency")
  ),
  mc_bootstrap = new_layout(
    recipe = "bootstrap", numbers_named("k", "estimate", "bias", "se", "se_mcse"),
    replicates = "numeric _ k", n = "numeric 1", method = "character 1", engine = "character 1"
  ),
  bootstrap = new_layout(
    format = "format", data = "vector +", statistic = "function", se = "function?",
    simulate = "function?", arguments = "list", engine = "character 1", key = "numeric 8",
    errors = "numeric*? 2"
  ),
  mc_study = new_layout(recipe = "study", results = "vector*", design = "vector*", n = "numeric 1"),
  study = new_layout(
    format = "format", f = "function", design = "list", data = "list", key = "numeric 8",
    numbers_named(1, "n", "level"), columns = "character", truths = "numeric*?"
  ),
  summarised_study = new_layout(summary = "study_summary"),
  study_summary = new_layout(
    quantity = "character rows",
    numbers_named(
      "rows", "scenario", "truth", "used", outer(STUDY_MEASURES, c("", "_se"), paste0)
    )
  ),
  checkpoint = new_layout(
    format = "format", identity = "identity", key = "numeric 8", outcomes = "list"
  ),
  identity = new_layout(study = "character +", variables = "character"),
  finished = new_layout(outcomes = "outcome*"),
  outcome = new_layout(value = "numeric? +", failure = "character? 1", warning = "character? 1")
)

HAMILTONIAN_FIELDS <- c(
  adapt = "logical 1", step_size = "numeric? 1", metric = "known +",
  target_acceptance = "numeric 1"
)
MODEL_FIELDS <- c(
  gradient = "function?", log = "logical 1", kernel = "mcmc_kernel?", space = "space"
)

MCMC_LAYOUTS <- list(
  mcmc_kernel = new_layout(
    format = "format", label = "character 1", block = "places? +", reason = "character? 1",
    type = "variant"
  ),
  "mcmc_kernel rw" = new_layout(
    scale = "numeric? +", cov = "known? +", adapt = "logical 1", steps = "character 1",
    df = "numeric 1", multiplicative = "logical 1"
  ),
  "mcmc_kernel componentwise" = new_layout(walk = "mcmc_kernel", scan = "character 1"),
  "mcmc_kernel slice" = new_layout(
    adapt = "logical 1", width = "numeric? +", max_steps = "numeric 1"
  ),
  "mcmc_kernel nuts" = new_layout(HAMILTONIAN_FIELDS, max_depth = "numeric 1"),
  "mcmc_kernel hmc" = new_layout(HAMILTONIAN_FIELDS, numbers_named(1, "leapfrogs", "jitter")),
  "mcmc_kernel mh" = new_layout(proposal = "function", log_density = "function?"),
  "mcmc_kernel independence" = new_layout(
    dist = "mc_dist?", proposal = "function?", log_density = "function?"
  ),
  "mcmc_kernel gibbs" = new_layout(
    conditionals = "function* blocks", blocks = "list blocks", scan = "character 1"
  ),
  "mcmc_kernel cycle" = new_layout(parts = "mcmc_kernel* +"),
  "mcmc_kernel mixture" = new_layout(parts = "mcmc_kernel* parts", weights = "weights parts"),
  "mcmc_kernel tempered" = new_layout(parts = "mcmc_kernel* 1", temperatures = "numeric? +"),
  space = new_layout(
    flat = "finite d", lower = "bounds d", upper = "bounds d", example = "point",
    variables = "character d", parts = "character d", starts = "finite d +"
  ),
  mcmc_model = new_layout(
    format = "format", target = "function", MODEL_FIELDS, prior = "numeric 1"
  ),
  mcmc_move = new_layout(
    format = "format", from = "places 1", to = "places 1", weight = "numeric 1", draw = "function?",
    log_density = "function?", map = "function?", inverse = "function?", draw_back = "function?",
    log_density_back = "function?", log_jacobian = "function?"
  ),
  run = new_layout(
    format = "format", key = "numeric 8", starts = "numeric d chains", points = "numeric d chains",
    disperses = "logical 1", numbers_named(1, "warmup", "thin", "iteration", "owed"),
    states = "numeric _ chains", events = "numeric 3 chains", seeds = "numeric*? +",
    engines = "character functions", fingerprint = "numeric* functions"
  ),
  # What a fit shows is checked apart from its run, because users drop draws and add variables.
  mcmc_fit = new_layout(
    draws = "vector _ _ _", acceptance = "numeric +", numbers_named(1, "warmup", "thin"),
    method = "character 1", engine = "character 1", interrupted = "logical? 1",
    nan_proposals = "numeric? +", divergences = "numeric? +", max_depth_hits = "numeric? +",
    energy = "numeric? _ _"
  ),
  with_run = new_layout(run = "list"),
  fit_to_continue = new_layout(
    run = "run", draws = "numeric _ chains d", log_density = "numeric _ chains",
    energy = "numeric? _ chains"
  ),
  sampler_run = new_layout(recipe = "sampler"),
  sampler = new_layout(target = "function?", MODEL_FIELDS, data = "list"),
  mcmc_jump_fit = new_layout(
    numbers_named("models", "probability", "se"), model = "counts _ _", acceptance = "numeric +",
    engine = "character 1", interrupted = "logical 1"
  ),
  jump_run = new_layout(recipe = "jump", draws = "numeric _ _ _"),
  jump = new_layout(models = "mcmc_model* +", moves = "mcmc_move* +", data = "list"),
  chain_burnin = new_layout(format = "format", cut = "numeric +", z = "numeric _ _")
)

MODEL_LAYOUTS <- list(
  markov_classes = new_layout(
    format = "format", class = "classes states", recurrent = "flags states",
    period = "numeric states", irreducible = "logical 1", ergodic = "logical 1"
  ),
  markov_coupling = new_layout(
    format = "format", paths = "vector _ 2", meeting_time = "numeric +", curve = "coupling_curve",
    states = "vector +", method = "character 1"
  ),
  coupling_curve = new_layout(numbers_named("steps", "step", "apart", "se")),
  markov_fit = new_layout(format = "format", numbers_named("k k", "estimate", "se", "counts")),
  markov_mixing = new_layout(
    format = "format", second_eigenvalue = "vector 1", curve = "mixing_curve",
    numbers_named(1, "mixing_time", "contraction", "distance")
  ),
  mixing_curve = new_layout(numbers_named("steps", "step", "distance", "bound")),
  rng_generator = new_layout(
    format = "format", rule = "character 1", label = "character 1", modulus = "character 1",
    constants = "raw", state = "raw", parts = "rng_generator*"
  ),
  rng_period = new_layout(
    format = "format", numbers_named(1, "period", "tail"), exact = "character 1",
    method = "period_method", conditions = "logical?", full = "logical +"
  ),
  sim_buffon = new_layout(
    numbers_named(1, "hit", "hit_se", "crossings", "crossings_se", "l"),
    running = "running", d = "numeric +", shape = "character 1"
  ),
  running = new_layout(numbers_named("rows", "throws", "estimate")),
  sim_credit_loss = new_layout(
    format = "format", risk = "risk", distribution = "losses", method = "character 1",
    numbers_named(1, "mean", "mean_se", "n")
  ),
  risk = new_layout(numbers_named("levels", "level", "var", "var_se", "es", "es_se")),
  losses = new_layout(numbers_named("losses", "loss", "probability", "se", "tail", "tail_se")),
  sim_ising = new_layout(
    format = "format", numbers_named("sweeps", "magnetisation", "energy"),
    numbers_named("+", "spins", "size"), beta = "numeric 1", method = "character 1"
  ),
  sim_paths = new_layout(
    format = "format", time = "numeric +", values = "numeric? +", end = "numeric +",
    process = "character 1"
  )
)

LAYOUTS <- list2env(c(DRAW_LAYOUTS, ESTIMATE_LAYOUTS, MCMC_LAYOUTS, MODEL_LAYOUTS))

# Returns `x`. `kind` names one of LAYOUTS, and `name` is the user's name for the object.
check_saved <- function(x, kind, name = "x") {
  flaw <- find_flaw(x, kind, new.env(), name)
  if (!is.null(flaw)) stop_damaged(paste0(name, flaw))
  x
}

# The path to the first field that is wrong, or NULL. `sizes` holds the sizes named so far.
find_flaw <- function(x, kind, sizes, name) {
  if (!is.list(x) && !is.environment(x)) {
    return("")
  }
  layout <- LAYOUTS[[kind]]
  for (field in names(layout)) {
    rule <- layout[[field]]
    value <- .subset2(x, field)
    flaw <- switch(rule$type,
      format = check_layout_format(value, FORMATS[[kind]], name),
      variant = if (is_variant(value, kind)) find_flaw(x, paste(kind, value), sizes, name) else "",
      if (!is.null(value) || !rule$is_optional) field_flaw(value, rule, sizes, name)
    )
    if (!is.null(flaw)) {
      return(if (rule$type == "variant" && nzchar(flaw)) flaw else paste0("$", field, flaw))
    }
  }
}

# The standard families of distributions share their layout.
is_variant <- function(value, kind) {
  is_string(value) && nzchar(value) &&
    !is.null(LAYOUTS[[paste(kind, value)]] %||% if (kind == "mc_dist") find_family(value))
}

field_flaw <- function(value, rule, sizes, name) {
  if (!has_shape(value, rule$shape, sizes)) {
    ""
  } else if (rule$is_list) {
    if (is.list(value)) item_flaw(value, rule$type, name) else ""
  } else if (!is.null(LAYOUTS[[rule$type]])) {
    find_flaw(value, rule$type, sizes, name)
  } else if (!is.null(CONTENTS[[rule$type]])) {
    if (!CONTENTS[[rule$type]](value)) ""
  } else if (mode(value) != rule$type || (identical(rule$shape, "1") && is.na(value))) {
    ""
  }
}

item_flaw <- function(items, type, name) {
  for (i in seq_along(items)) {
    flaw <- field_flaw(items[[i]], list(type = type, is_list = FALSE), new.env(), name)
    if (!is.null(flaw)) {
      return(sprintf("[[%d]]%s", i, flaw))
    }
  }
}

has_shape <- function(value, shape, sizes) {
  found <- if (length(shape) == 1) length(value) else if (length(shape) > 1) dim(value)
  for (i in seq_len(min(length(shape), length(found)))) {
    wanted <- switch(shape[i],
      "1" = 1, "2" = 2, "3" = 3, "8" = 8, "_" = found[i], "+" = max(found[i], 1),
      sizes[[shape[i]]] <- sizes[[shape[i]]] %||% found[i]
    )
    if (found[i] != wanted) {
      return(FALSE)
    }
  }
  length(found) == length(shape)
}

check_layout_format <- function(found, known, name) {
  if (!identical(found, known)) {
    stop_buffon(
      "unknown_format",
      sprintf("`%s` has format %s, which this buffon cannot read.", name, describe_value(found)),
      "Update buffon, or make the object anew.",
      argument = name
    )
  }
}
