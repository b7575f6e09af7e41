# How R's d, p and q functions translate. Their handlers are generated from the families.

# nolint start: object_name_linter. The arguments are R's own.

# Calls `lower_bare` on bare numbers of one length. As in R, the result takes the attributes of the
# first argument that is as long as it is.
distribution_call <- function(numbers, lower_bare) {
  numbers <- match_fixed_length(lapply(numbers, check_numeric))
  sizes <- vapply(numbers, size_of, 0)
  if (min(sizes) == 0) {
    return(double())
  }
  prepare <- function(x) recycle(with_attributes(with_type(x, "double"), NULL), max(sizes))
  result <- lower_bare(lapply(numbers, prepare))
  with_attributes(result, attributes_of(numbers[[which.max(sizes)]]))
}

# The operations of densities and tails take x and two parameters, even if they use only one.
with_two_parameters <- function(numbers) c(numbers, 0)[1:3]

# The formula is inlined, so its terms in the data alone fold and its gradient needs no rule.
density_call <- function(x, log, formula, ..., guard = NULL) {
  distribution_call(list(x, ...), function(numbers) {
    value <- inline(formula, numbers, is_internal = TRUE)
    if (!is.null(guard)) value <- operate_on(guard, c(list(value), with_two_parameters(numbers)))
    if (static_flag(log)) value else operate("exp", value)
  })
}

tail_call <- function(x, lower.tail, log.p, rule, ...) {
  flags <- list(static_flag(lower.tail), static_flag(log.p))
  distribution_call(list(x, ...), function(numbers) {
    if (is.function(rule)) {
      return(inline(rule, c(numbers, flags), is_internal = TRUE))
    }
    value <- operate_on(rule, c(with_two_parameters(numbers), flags[1]))
    if (flags[[2]]) value else operate("exp", value)
  })
}

operate_on <- function(operation, operands) do.call(operate, c(operation, operands))

check_central <- function(ncp) {
  if (!is_static(ncp) || !isTRUE(all(ncp == 0))) refuse("is non-central, which is not supported")
}

# Adds to a part of the table an entry for each family that has the field `letter`. Its handler has
# the arguments `first`, the family's parameters and `options`. For dexp() it is in effect
# `function(x, rate = 1, log = FALSE) emitter(x, log, gamma_formula, 1, 1 / rate, guard = ...)`.
add_families <- function(part, letter, emitter, first, options = list(), drop = NULL) {
  # The division in a field must work on traced values.
  divide <- binary(real_operation("divide"))
  scope <- list2env(list(emitter = emitter, `/` = divide), parent = topenv())
  for (name in names(FAMILIES)) {
    family <- c(FAMILIES[[name]], OPERATION_RULES[[name]])
    if (is.null(family[[letter]])) next
    arguments <- c(stats::setNames(list(NULL), first), formals(family$spec), options)
    arguments[vapply(arguments, is.null, NA)] <- formals(function(no_default) NULL)
    arguments[drop] <- NULL
    body <- as.call(c(lapply(c("emitter", first, names(options)), as.name), family[[letter]]))
    if ("ncp" %in% names(arguments)) body <- call("{", quote(check_central(ncp)), body)
    handler <- as.function(c(arguments, body), scope)
    part[[family$package %||% "stats"]][[paste0(letter, name)]] <- handled(handler, letter != "r")
  }
  part
}

normal_formula <- function(x, mean, sd) operate("log_dnorm", x, mean, sd, log(sd))

log_normal_formula <- function(x, meanlog, sdlog) {
  log_x <- log(x)
  operate("log_dnorm", log_x, meanlog, sdlog, log(sdlog)) - log_x
}

is_standard <- function(location, scale) identical(location, 0) && identical(scale, 1)

normal_tail <- function(q, mean, sd, lower.tail, log.p) {
  z <- if (is_standard(mean, sd)) q else operate("standard_score", q, mean, sd)
  operate(if (log.p) "log_pnorm" else "pnorm", if (lower.tail) z else -z)
}

logistic_tail <- function(q, location, scale, lower.tail, log.p) {
  z <- if (is_standard(location, scale)) q else (q - location) / ifelse(scale > 0, scale, NaN)
  operate(if (log.p) "log_logistic" else "logistic", if (lower.tail) z else -z)
}

# An infinite standard quantile stays infinite, whatever the scale.
shifted_quantile <- function(z, location, scale) {
  if (is_standard(location, scale)) {
    return(z)
  }
  shifted <- location + ifelse(scale < 0, NaN, scale) * z
  ifelse(is.infinite(z) & !is.na(location) & !is.na(scale), z, shifted)
}

normal_quantile <- function(p, mean, sd, lower.tail, log.p) {
  z <- operate(if (log.p) "qnorm_of_log" else "qnorm", p)
  shifted_quantile(if (lower.tail) z else -z, mean, sd)
}

logistic_quantile <- function(p, location, scale, lower.tail, log.p) {
  z <- if (log.p) p - operate("log_complement", p) else log(p / (1 - p))
  shifted_quantile(if (lower.tail) z else -z, location, scale)
}

# These rules name operations of the engine, and so cannot be in the layer of the families.
OPERATION_RULES <- list(
  norm = list(
    d = alist(normal_formula, mean, sd),
    p = alist(normal_tail, mean, sd), q = alist(normal_quantile, mean, sd)
  ),
  lnorm = list(d = alist(log_normal_formula, meanlog, sdlog, guard = "log_dlnorm")),
  logis = list(
    p = alist(logistic_tail, location, scale), q = alist(logistic_quantile, location, scale)
  )
)

distribution_table <- function() {
  internal <- list(
    operate = operate, is_standard = is_standard,
    weigh = function(weight, x) if (identical(weight, 0)) 0 else operate("weigh", weight, x)
  )
  options <- list(lower.tail = TRUE, log.p = FALSE)
  list(buffon = lapply(internal, handled, is_pure = FALSE)) |>
    add_families("d", density_call, "x", list(log = FALSE)) |>
    add_families("p", tail_call, "q", options) |>
    add_families("q", tail_call, "p", options)
}

# nolint end
