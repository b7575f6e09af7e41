# `ours` and `reference` give identical results and leave R's generator in the same state, whatever
# its kind.
expect_draw_for_draw <- function(ours, reference) {
  kinds <- list(
    c("Mersenne-Twister", "Inversion"), c("L'Ecuyer-CMRG", "Box-Muller"),
    c("Knuth-TAOCP-2002", "Ahrens-Dieter")
  )
  run <- function(f, kind) {
    withr::with_seed(
      7, list(f(), globalenv()$.Random.seed), .rng_kind = kind[1], .rng_normal_kind = kind[2]
    )
  }
  withr::defer(RNGkind("default", "default"))
  for (kind in kinds) expect_identical(run(ours, kind), run(reference, kind))
}
