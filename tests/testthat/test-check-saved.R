# Each method of the object's class, and the use that its kind names, as functions of the object.
uses_of <- function(name, object) {
  methods <- getNamespaceInfo("buffon", "S3methods")
  is_own <- methods[, 2] %in% class(object) & is.na(methods[, 4]) & methods[, 1] != "$"
  if (name == "dist-compound") is_own <- is_own & methods[, 1] != "quantile"
  c(mget(unique(methods[is_own, 1]), inherits = TRUE), use = function(x) use_saved(name, x))
}

for (release in list.dirs(test_path("fixtures"), full.names = FALSE, recursive = FALSE)) {
  test_that(paste("the objects that version", release, "saved still work"), {
    withr::local_pdf(NULL)
    for (name in sub("[.]rds$", "", list.files(test_path("fixtures", release)))) {
      outcomes <- lapply(uses_of(name, read_fixture(name, release)), function(use) {
        outcome_of_call(use, list(read_fixture(name, release)))
      })
      expect_null(unlist(lapply(outcomes, function(outcome) outcome$error$message)), label = name)
      known <- list(x = read_fixture(name, release), result = outcomes$use$result)
      expect_true(eval(saved_kinds[[name]]$right, known, sweep_inputs), label = name)
    }
  })
}

test_that("every class has a saved object, which holds no path or source file", {
  objects <- lapply(names(saved_kinds), read_fixture)
  classes <- getNamespaceInfo("buffon", "S3methods")[, 2]
  # A summary is a data frame that carries a record, and has no format of its own.
  saved <- c(unlist(lapply(objects, class)), "default", "mc_summary")
  expect_identical(setdiff(classes, saved), character())
  expect_length(grepRaw("srcfile|/(tmp|home|usr|Users)/", serialize(objects, NULL)), 0)
})

replace_part <- function(x, path, change) {
  if (length(path) == 0) {
    return(change(x))
  }
  parts <- unclass(x)
  parts[path[1]] <- list(replace_part(parts[[path[1]]], path[-1], change))
  `oldClass<-`(parts, oldClass(x))
}

# A generator and a translated function keep their parts in an environment.
damaged <- function(object, path, change) {
  if (is.environment(object)) {
    parts <- replace_part(as.list.environment(copy_generator(object)), path, change)
    structure(list2env(parts), class = class(object))
  } else if (is.function(object)) {
    as_translation(replace_part(translation_state(object), path, change))
  } else {
    replace_part(object, path, change)
  }
}

DAMAGES <- list(
  lost = function(x) NULL,
  cut = function(x) if (is.function(x) || is.environment(x)) NULL else x[-1],
  retyped = function(x) quote(a)
)

# A part that is lost or cut may leave an object that buffon could have made. One of the wrong type
# cannot, so it must be refused, or else change no number that is worked out from the object.
damage_faults <- function(name) {
  object <- read_fixture(name)
  parts <- if (is.environment(object)) as.list.environment(object) else object
  if (is.function(object)) parts <- replace(translation_state(object), "program", 0)
  uses <- uses_of(name, object)
  sound <- lapply(uses, function(use) outcome_of_call(use, list(read_fixture(name))))
  is_fault <- function(outcome, before, kind) {
    if (!is.null(outcome$error)) {
      return(!inherits(outcome$error, "buffon_error"))
    }
    kind == "retyped" && !identical(class(outcome$result), class(object)) &&
      !identical(numbers_in(outcome$result), numbers_in(before$result))
  }
  damage_within <- function(whole, path, label, uses) {
    unlist(lapply(if (is.list(whole)) seq_along(whole), function(i) {
      label <- paste0(label, "$", names(whole)[i] %||% i)
      outcomes <- lapply(DAMAGES, function(damage) {
        lapply(uses, function(use) outcome_of_call(use, list(damaged(object, c(path, i), damage))))
      })
      faults <- lapply(names(DAMAGES), function(kind) {
        failing <- as.logical(Map(is_fault, outcomes[[kind]], sound[names(uses)], kind))
        sprintf("%s %s: %s", label, kind, names(uses)[failing])
      })
      # A use that can do without a part altogether is not tried on the parts of that.
      needs <- vapply(outcomes$retyped, function(outcome) !is.null(outcome$error), NA)
      c(faults, damage_within(.subset2(whole, i), c(path, i), label, uses[needs]))
    }))
  }
  as.character(damage_within(parts, integer(), name, uses))
}

# Nothing is computed from these, so only their format number is checked.
ONLY_SHOWN <- c(
  "burnin", "comparison", "period", "markov-classes", "markov-mixing", "markov-coupling", "buffon",
  "credit", "ising"
)

test_that("a damaged object that is computed from gets a classed error", {
  withr::local_pdf(NULL)
  # "fit-callback" and "generator-combined" have all the parts of these two.
  kinds <- setdiff(names(saved_kinds), c("fit", "generator", ONLY_SHOWN))
  for (name in kinds) expect_identical(damage_faults(name), character())
})

test_that("an impossible value of the right type is refused", {
  expect_refused <- function(name, path, value, use = function(x) use_saved(name, x)) {
    object <- read_fixture(name)
    object[[path]] <- value
    expect_error(use(object), path[length(path)], class = "buffon_damaged_object")
  }
  expect_refused("dist", "dimension", 0L)
  expect_refused("dist", "family", "none")
  expect_refused("dist-compound", c("parameters", "dists", "a", "parameters", "weights"), c(-1, 2))
  expect_refused("estimate", c("history", "unit_size"), 0)
  expect_refused("kernel", "block", 0.5)
  expect_refused("move", "to", NaN)
  expect_refused("model", c("space", "lower"), NA_real_)
  expect_refused("model", c("space", "example"), Inf)
})

test_that("the error names the damaged part, or the format of a later release", {
  kernel <- kernel_cycle(kernel_rw(), kernel_slice())
  kernel$parts[[2]]$max_steps <- NA
  expect_error(
    mcmc_sample(sin, 0, kernel = kernel), "`kernel$parts[[2]]$max_steps`",
    fixed = TRUE, class = "buffon_damaged_object"
  )
  for (name in setdiff(names(saved_kinds), c("comparison", "translation"))) {
    object <- read_fixture(name)
    for (holder in intersect(c("run", "recipe"), names(object))) object[[holder]]$format <- 99L
    object$format <- 99L
    errors <- lapply(uses_of(name, object), function(use) outcome_of_call(use, list(object))$error)
    expect_true(any(vapply(errors, inherits, NA, "buffon_unknown_format")), label = name)
  }
})
