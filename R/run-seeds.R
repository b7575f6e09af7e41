# The key of a call's random streams: eight 16-bit words from R's generator, so that set.seed()
# governs every stream. Sixteen bits a draw is what every RNGkind() delivers.
stream_key <- function() as.integer(stats::runif(8) * 65536)

# Runs `code` and puts R's generator back as it was.
with_preserved_seed <- function(code) {
  saved <- globalenv()$.Random.seed
  on.exit(
    if (!is.null(saved)) {
      assign(".Random.seed", saved, globalenv()) # nolint: object_name_linter.
    } else if (!is.null(globalenv()$.Random.seed)) {
      rm(".Random.seed", envir = globalenv())
    }
  )
  code
}

# Runs `code` with R's generator seeded from a key. A callback that draws is then reproducible, and
# one that calls set.seed() cannot make the user's next run repeat this one.
with_keyed_seed <- function(key, code) {
  with_preserved_seed({
    set.seed(key[1] %% 32768L * 65536L + key[2])
    code
  })
}

# For a run that draws nothing, and so must not advance R's generator.
FIXED_KEY <- 1:8

# Two states of R's generator for each chain.
new_seeds <- function(chains) {
  lapply(sample.int(.Machine$integer.max, 2 * chains), function(seed) {
    set.seed(seed)
    globalenv()$.Random.seed
  })
}
