# The sweep gives each argument of a valid call each awkward value in turn. The call must end in a
# classed error that names the argument, unless its case says that the argument takes that value.
# Then the result must pass the case's oracle. The cases are in the helper-cases-*.R files.

AWKWARD <- list(
  "NA" = NA, "NaN" = NaN, "Inf" = Inf, "-Inf" = -Inf, "NULL" = NULL, empty = numeric(), zero = 0,
  negative = -3, fraction = 2.5, huge = 1e300, text = "a", vector = c(7, 1, 4, 2, 6, 3, 5) / 8,
  matrix = matrix(1:6 / 8, 2), list = list("a", sum)
)
POSITIVE <- c("fraction", "huge")
NOT_NEGATIVE <- c("zero", POSITIVE)
REAL <- c("negative", NOT_NEGATIVE)
FROM <- c("-Inf", "negative", "zero", "fraction")
UP_TO <- c("Inf", REAL)
BOUNDS <- list(lower = FROM, upper = UP_TO)
TOLERANCES <- list(tol = POSITIVE, rel_tol = POSITIVE)

# Valid numbers also get one bad element: "with NA", and so on.
awkward_values <- function(valid) {
  if (!is.numeric(valid) || length(valid) < 2) {
    return(AWKWARD)
  }
  elements <- AWKWARD[c("NA", "NaN", "Inf", "negative", "huge", "text")]
  spoilt <- lapply(elements, function(element) replace(valid, length(valid), element))
  c(AWKWARD, stats::setNames(spoilt, paste("with", names(elements))))
}

sweep_cases <- new.env()
sweep_inputs <- new.env()

# Objects for the calls, made when first needed.
add_inputs <- function(...) {
  makers <- eval(substitute(alist(...)))
  Map(function(name, maker) {
    delayedAssign(name, withr::with_seed(1, eval(maker, sweep_inputs)), assign.env = sweep_inputs)
  }, names(makers), makers)
}

# `right` is the oracle: a condition on the arguments, the outcome and the `valid` call's result.
# `takes` lists the awkward values that are valid, by argument. So is NULL where it is the default.
add_case <- function(call, right, takes = list()) {
  call <- substitute(call)
  name <- as.character(call[[1]])
  sweep_cases[[name]] <- list(name = name, call = call, right = substitute(right), takes = takes)
}

registered_methods <- function() getNamespaceInfo("buffon", "S3methods")[, 3]

# Every export, and every method that has arguments of its own.
swept_functions <- function() {
  methods <- registered_methods()
  has_own <- function(name) length(setdiff(names(formals(name))[-1], "...")) > 0
  # What follows `$` is a name in the code, never a value.
  sort(c(getNamespaceExports("buffon"), Filter(has_own, methods[!startsWith(methods, "$")])))
}

# A function with no case of its own is called as in its help, and takes no awkward value.
case_of <- function(name) sweep_cases[[name]] %||% case_from_example(name)

case_from_example <- function(name) {
  code <- utils::example(name, "buffon", character.only = TRUE, give.lines = TRUE)
  scope <- new.env(parent = globalenv())
  scope[[name]] <- function(...) invokeRestart("found", list(...))
  withr::local_pdf(NULL)
  arguments <- withRestarts(
    {
      utils::capture.output(eval(parse(text = code), scope))
      stop("No example calls ", name, "(). Give it a case with add_case().")
    },
    found = identity
  )
  list(
    name = name, call = as.call(c(as.name(name), arguments)), takes = list(),
    right = quote(identical(result, valid))
  )
}

case_arguments <- function(case) {
  call <- match.call(get(case$name), case$call)
  withr::local_seed(1)
  lapply(as.list(call)[-1], function(argument) quietly(eval(argument, sweep_inputs)))
}

# The `result` or the `error` of a call, with what it `printed` and `warned`. A warning that is not
# the package's own counts as an error, and so does a hang.
outcome_of_call <- function(name, arguments, seed = 1) {
  setTimeLimit(cpu = 30)
  on.exit(setTimeLimit())
  # A generator would move on, and so differ from call to call.
  fresh <- lapply(arguments, function(x) if (is.environment(x)) copy_generator(x) else x)
  warned <- character()
  note <- function(warning) {
    warned <<- c(warned, conditionMessage(warning))
    invokeRestart("muffleWarning")
  }
  run <- function() {
    withCallingHandlers(
      list(result = do.call(name, fresh, quote = TRUE)),
      buffon_warning = note,
      buffon_message = function(message) invokeRestart("muffleMessage")
    )
  }
  failed <- function(condition) list(error = condition)
  if (!is.null(seed)) set.seed(seed)
  printed <- utils::capture.output(outcome <- tryCatch(run(), error = failed, warning = failed))
  c(outcome, list(printed = printed, warned = warned))
}

# TRUE or FALSE, or the error that using the result gave.
ask_oracle <- function(case, arguments, outcome, valid) {
  oracle <- as.function(c(formals(case$name), case$right), list2env(
    c(outcome, list(valid = valid$result), arguments[nzchar(names(arguments))]),
    parent = sweep_inputs
  ))
  ask <- function() isTRUE(do.call(oracle, arguments, quote = TRUE))
  tryCatch(suppressWarnings(quietly(ask()), classes = "buffon_warning"), error = identity)
}

names_argument <- function(error, argument) {
  pattern <- sprintf("[`(]\\Q%s\\E[`)[$ ]", argument)
  inherits(error, "buffon_error") && grepl(pattern, conditionMessage(error), perl = TRUE)
}

# What is wrong with one outcome, or NULL.
judge_outcome <- function(case, arguments, argument, label, valid) {
  outcome <- outcome_of_call(case$name, arguments)
  is_taken <- label %in% case$takes[[argument]]
  is_default <- label == "NULL" && identical(formals(case$name)[argument], arguments[argument])
  verdict <- outcome$error %||% ask_oracle(case, arguments, outcome, valid)
  # Some faults of these show only when they are used, as their oracles do.
  is_deferred <- inherits(outcome$result, c("mcmc_kernel", "mcmc_model", "mc_dist"))
  if (inherits(verdict, "condition")) {
    is_refusal <- (!is.null(outcome$error) || is_deferred) && names_argument(verdict, argument)
    if (is_taken || !is_refusal) paste0(class(verdict)[1], ": ", conditionMessage(verdict))
  } else if (!is_taken && !is_default) {
    "accepted"
  } else if (!verdict) {
    "wrong result"
  }
}

# A line for each fault.
sweep_case <- function(case) {
  withr::local_pdf(NULL)
  withr::local_dir(withr::local_tempdir())
  arguments <- case_arguments(case)
  valid <- outcome_of_call(case$name, arguments)
  if (!is.null(valid$error)) stop(valid$error)
  faults <- if (!isTRUE(ask_oracle(case, arguments, valid, valid))) "the valid call is wrong"
  # Like R's own methods, those that only show or convert an object ignore what they do not know.
  is_lenient <- grepl("^(print|plot|as[.]data[.]frame|quantile)[.]|_plot$", case$name)
  if ("..." %in% names(formals(case$name)) && !is_lenient) {
    error <- outcome_of_call(case$name, c(arguments, misspelt = 1))$error
    is_named <- inherits(error, "buffon_error") && grepl("misspelt", conditionMessage(error))
    if (!is_named) faults <- c(faults, "a misspelt option is not named")
  }
  for (argument in swept_arguments(case, arguments)) {
    values <- awkward_values(arguments[[argument]])
    for (label in names(values)) {
      changed <- replace(arguments, argument, values[label])
      fault <- judge_outcome(case, changed, argument, label, valid)
      faults <- c(faults, sprintf("%s = %s: %s", argument, label, fault))
    }
  }
  as.character(faults)
}

# Dispatch decides a method's first argument. Of `...`, those that the call names are swept.
swept_arguments <- function(case, arguments) {
  all <- union(names(formals(case$name)), names(arguments))
  setdiff(if (case$name %in% registered_methods()) all[-1] else all, c("...", ""))
}

# For the oracles. The sweep makes hundreds of comparisons, so each fails once in a million.
is_near <- function(x, truth, se = 0) {
  length(x) > 0 && all(x == truth | abs(x - truth) <= 5 * se + 1e-9 * pmin(abs(x), abs(truth)))
}

# By the inequality of Dvoretzky, Kiefer and Wolfowitz, which holds for any distribution.
follows <- function(x, quantile, n = length(x)) {
  band <- sqrt(log(2e6) / (2 * n))
  ends <- cbind(quantile(pmax(1:n / n - band, 0)), quantile(pmin(0:(n - 1) / n + band, 1)))
  slack <- 1e-9 * abs(sort(x)) + 1e-290
  length(x) == n && all(is.finite(x), sort(x) >= ends[, 1] - slack, sort(x) <= ends[, 2] + slack)
}

# The numbers in a result, less those that merely repeat the arguments or time the run.
numbers_in <- function(x) {
  if (is.environment(x)) x <- rng_next(x, 3)
  if (is.function(x)) x <- x$result
  if (is.list(x)) x <- unclass(x)[!(names(x) %||% logical(length(x))) %in% c("recipe", "run")]
  as.double(rapply(list(x), as.double, c("numeric", "integer", "matrix", "array", "ts")))
}
