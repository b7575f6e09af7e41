# A snapshot is a translation whose R function may no longer see what its program holds: one that
# version 0.1.0 saved without a copy of its variables, or one made under other options. Its program
# stands, and R may replace it only where the two still agree.

repeats_example <- function(fn) {
  now <- tryCatch(with_preserved_seed(evaluate_in_r(fn, fn$example)), buffon_error = \(error) NULL)
  !is.null(now) && all(agree(now, fn$result, 1e-9 * abs(fn$result)))
}

snapshot_mismatch <- function(fn, points) {
  native <- list2env(list(engine = "native"), list2env(as.list(fn)))
  tryCatch(describe_mismatch(native, points), buffon_error = function(error) NULL)
}

check_snapshot_current <- function(fn, points = nearby_points(fn)) {
  if (!repeats_example(fn) || length(unlist(lapply(points, snapshot_mismatch, fn = fn))) > 0) {
    stop_buffon(
      "stale_translation",
      sprintf(
        "R must evaluate `%s` here, but its data or options have changed since it was translated.",
        fn$label
      ),
      "Translate it again."
    )
  }
}

# If R differs even at the example, the data have changed, and the program rightly keeps the old.
cross_check_snapshot <- function(fn, points, values) {
  if (fn$engine == "r") {
    check_snapshot_current(fn, list(points))
  } else if (repeats_example(fn)) {
    for (mismatch in snapshot_mismatch(fn, points)) {
      hint <- "The result comes from the translation, which may be stale. Translate it again."
      warn_buffon("stale_translation", mismatch, hint)
    }
  }
  TRUE
}
