# Native code draws from streams of its own, which derive from the call's key. A callback draws from
# R's generator, so that must be seeded from the key too. There are three rules for it:
#
# * A whole run, or one block of an integral, gets set.seed() of a number: with_keyed_seed(). The
#   block's number is the offset, so its draws do not depend on which worker runs it.
# * A chain pauses and resumes, so it keeps whole states, which new_seeds() makes, CallbackSeeds
#   swaps in and out, and the fit saves.
# * A replicate of a bootstrap or a study gets a whole state from its own stream:
#   seed_replicate(). There may be millions, and set.seed() has too few seeds to keep them apart.
#
# CallbackSeeds and seed_replicate() are in src/bindings/seeds.h.

# The key of a call's random streams is eight 16-bit words from R's generator, so that set.seed()
# governs every stream. Every RNGkind() gives at least 16 good bits in a draw.
stream_key <- function() as.integer(stats::runif(8) * 65536)

# The key of a run that draws nothing, and so must not advance R's generator.
FIXED_KEY <- 1:8

# The state of R's generator is NULL until something has been drawn.
read_r_seed <- function() globalenv()$.Random.seed

write_r_seed <- function(state) {
  if (!is.null(state)) {
    assign(".Random.seed", state, globalenv()) # nolint: object_name_linter.
  } else if (!is.null(read_r_seed())) {
    rm(".Random.seed", envir = globalenv())
  }
}

with_preserved_seed <- function(code) {
  saved <- read_r_seed()
  on.exit(write_r_seed(saved))
  code
}

# The generator is restored afterwards, so a callback that calls set.seed() cannot make the user's
# next run repeat this one.
with_keyed_seed <- function(key, code, offset = 0) {
  with_preserved_seed({
    set.seed((key[1] * 65536 + key[2] + offset) %% 2^31)
    code
  })
}

# Makes two states of R's generator for each chain. Box-Muller keeps a spare number outside the
# state, which would pass from one chain to the next, so inversion replaces it.
new_seeds <- function(chains) {
  normal <- if (RNGkind()[2] == "Box-Muller") "Inversion"
  lapply(sample.int(.Machine$integer.max, 2 * chains), function(seed) {
    set.seed(seed, normal.kind = normal)
    read_r_seed()
  })
}
