# The cases of fuzz-saved.R. `helpers` holds the helpers of the tests, and sees buffon's namespace.

pick <- function(x) x[[sample.int(length(x), 1)]]

WILD_NUMBERS <- c(NA, NaN, Inf, -Inf, 0, -1, 0.5, 1e-320, 65536, 2^31, 2^32, 2^53, 2^64, 1e300)

other_element <- function(x, old) {
  if (runif(1) < 0.3) {
    return(pick(x))
  }
  switch(typeof(x),
    integer = pick(c(old %% 1e9L + c(-2:2, 8), 2 * (old %% 1e6), 0:3, -1, NA, 257, 2^31 - 1)),
    double = pick(c(WILD_NUMBERS, old + c(-1, 1), -old, 2 * old)),
    logical = pick(c(!old, NA)),
    raw = as.raw(pick(c(0, 255, sample(255, 2)))),
    character = pick(c("", NA, "0", "1", "2^64", "-1", substring(old, 2))),
    pick(x)
  )
}

# Mostly one element changes, since the type and the length are the easiest things to check.
damage_vector <- function(x) {
  if (length(x) == 0 || !(is.atomic(x) || is.list(x)) || runif(1) < 0.1) {
    return(pick(list(NULL, 1L, 0.5, "a", list(), list(x), if (is.vector(x)) c(x, x))))
  }
  parts <- unclass(x)
  at <- if (runif(1) < 0.1) seq_along(parts) else sample.int(length(parts), 1)
  new <- other_element(parts, parts[[at[1]]])
  parts[at] <- if (is.list(parts)) list(new) else as.vector(new, typeof(parts))
  `oldClass<-`(parts, oldClass(x))
}

# Changes that keep the parts of a program in step, and so often pass the validator.
damage_code <- function(program, donor) {
  fields <- c("operations", "results", "operands", "settings")
  count <- length(program$operations)
  at <- sample.int(count, 1)
  in_order <- function(order) replace(program, fields, lapply(program[fields], `[`, order))
  with_slot <- function(slots) {
    if (length(slots) == 0) {
      return(slots)
    }
    k <- sample.int(length(slots), 1)
    replace(slots, k, pick(c(which(program$sizes %in% program$sizes[slots[k]]), 1L)))
  }
  switch(sample.int(9, 1),
    program <- in_order(-at),
    program <- in_order(append(seq_len(count), at, sample.int(count, 1))),
    program <- in_order(append(seq_len(count)[-at], at, sample.int(count, 1) - 1)),
    program$operations[at] <- pick(c(program$operations, donor$operations)),
    program$operands[[at]] <- with_slot(program$operands[[at]]),
    program$results[at] <- with_slot(program$results[at]),
    program$constants[sample.int(length(program$sizes), 1)] <- list(NULL),
    program$output <- sample.int(length(program$sizes), 1),
    {
      resized <- program$sizes == pick(program$sizes) & seq_along(program$sizes) > 1
      size <- pick(c(1L, 2L, 3L, 4L, 9L, 257L))
      program$sizes[resized] <- size
      resize <- function(constant) if (length(constant) > 0) rep_len(constant, size)
      program$constants[resized] <- lapply(program$constants[resized], resize)
    }
  )
  program
}

damage_part <- function(program, helpers) {
  field <- pick(c("sizes", "constants", "constants", names(program)))
  path <- match(field, names(program))
  filled <- which(lengths(program[[field]]) > 0)
  if (is.list(program[[field]]) && length(filled) > 0) path <- c(path, pick(filled))
  helpers$replace_part(program, path, damage_vector)
}

# Only a time limit tells a loop that never ends from a long one.
verdict_on <- function(code, seconds) {
  setTimeLimit(cpu = seconds)
  on.exit(setTimeLimit())
  tryCatch(
    {
      utils::capture.output(suppressMessages(suppressWarnings(code)))
      "ran"
    },
    buffon_trap = function(error) "trapped",
    interrupt = function(interrupt) "stopped",
    error = function(error) {
      if (grepl("time limit", conditionMessage(error))) {
        return("stopped")
      }
      # Here a program draws through R, which refuses bad weights as it would in the function.
      if (identical(conditionCall(error)[[1]], quote(sample.int))) {
        return("trapped")
      }
      if (inherits(error, "buffon_error")) "refused" else paste("FAILED:", conditionMessage(error))
    }
  )
}

DRAWING <- function(x) {
  c(rnorm(3, x), rgamma(2, x[1]^2), rbinom(1, 5, plogis(x[2])), rpois(2, x[3]^2), runif(1),
    rbeta(1, 2, 3), sample(5, 3), sample(3, 2, TRUE, x^2))
}

sound_function <- function(seed, helpers) {
  f <- get(if (seed %% 3 == 0) "random_loop" else "random_function", helpers)(seed)
  if (seed %% 20 == 0) f <- DRAWING
  translate <- get("user_function", helpers)
  tryCatch(
    suppressWarnings(translate(f, c(0.3, -1.2, 2), list(), "native", "f", NULL, seed %% 20 == 0)),
    buffon_error = function(error) NULL
  )
}

try_programs <- function(case, helpers) {
  fn <- sound_function(case, helpers)
  sound <- fn$program
  if (length(sound$operations) < 4) {
    return(character())
  }
  buffon <- asNamespace("buffon")
  withr::local_envvar(BUFFON_SIMD = pick(buffon$cpp_simd_paths()))
  donor <- sound_function(case + 1, helpers)$program
  set.seed(case)
  vapply(1:40, function(turn) {
    program <- sound
    for (change in seq_len(sample(0:3, 1))) program <- damage_code(program, donor)
    if (identical(program, sound) || runif(1) < 0.2) program <- damage_part(program, helpers)
    fn$program <- program
    fn$outputs <- tryCatch(min(program$sizes[[program$output]], 1000), error = function(error) 1)
    if (!isTRUE(is.numeric(fn$outputs) && fn$outputs >= 1)) fn$outputs <- 1
    points <- matrix(c(rnorm(30), sample(WILD_NUMBERS, 3)), ncol = 3, byrow = TRUE)
    verdict <- verdict_on(buffon$cpp_evaluate(fn, matrix(points[1, ])), 0.1)
    if (verdict %in% c("ran", "trapped")) {
      verdict_on(buffon$cpp_evaluate_batch(fn, points), 0.1)
      verdict_on(buffon$cpp_gradient(fn, t(points[rep(pick(c(1, 11)), 2), , drop = FALSE])), 0.1)
    }
    verdict
  }, "")
}

# The positions of all the parts of an object, and of the parts of those.
parts_of <- function(x, path = integer()) {
  inner <- if (is.list(x)) seq_along(unclass(x))
  c(list(path), unlist(lapply(inner, function(i) parts_of(.subset2(x, i), c(path, i))), FALSE))
}

try_object <- function(case, helpers) {
  set.seed(case)
  kinds <- setdiff(ls(get("saved_kinds", helpers)), get("ONLY_SHOWN", helpers))
  # These hand most of their parts to C++.
  name <- pick(c(kinds, rep(grep("^(dist|fit|jump|kernel|gen|paths|mo)", kinds, value = TRUE), 3)))
  object <- get("read_fixture", helpers)(name)
  parts <- if (is.environment(object)) as.list.environment(object) else object
  if (is.function(object)) parts <- environment(object)$state
  path <- pick(parts_of(parts)[-1])
  object <- try(helpers$damaged(object, path, damage_vector), silent = TRUE)
  if (inherits(object, "try-error")) {
    return(character())
  }
  uses <- helpers$uses_of(name, object)
  use <- if (runif(1) < 0.8) uses$use else pick(uses)
  verdict_on(use(object), 2)
}
