# The program under construction. Lowering appends to it; finish_program() makes it plain data.

TRAP_LABEL <- 1L

builder <- new.env(parent = emptyenv())

# Forcing a user's promise may start another translation, so the state is put back afterwards.
with_builder <- function(inputs, random, code) {
  outer <- as.list(builder)
  on.exit({
    rm(list = names(builder), envir = builder)
    list2env(outer, builder)
  })
  list2env(list(
    sizes = as.integer(inputs), constants = list(NULL), scalars = new.env(), vectors = integer(),
    code = list(), count = 0L, labels = TRAP_LABEL, random = random,
    call = NULL, # the user's call that is being lowered, for messages
    calls = 0L, depth = 0L, # against the limits
    hazards = 0L, # instructions so far that must not run needlessly: they trap, jump or draw
    branches = 0L, in_branch = FALSE, # branches and loops around here; whether a branch is nearest
    longest = max(inputs, 128), # of the data so far
    unset_reads = character(), lost_attributes = FALSE, last_dead_end = NULL
  ), builder)
  code
}

# Gives up on the translation. `reason` continues a sentence that starts with the user's call.
refuse <- function(reason, is_final = FALSE) {
  stop_buffon("refusal", reason, expression = builder$call, is_final = is_final)
}

new_slot <- function(size) {
  size <- as.integer(size) # first, since working it out may take slots too
  builder$sizes[length(builder$sizes) + 1L] <- size
  length(builder$sizes)
}

constant_slot <- function(value) {
  value <- as.double(unclass(value))
  if (length(value) == 1) {
    key <- sprintf("%a", value)
    return(builder$scalars[[key]] %||% (builder$scalars[[key]] <- new_constant(value)))
  }
  for (slot in builder$vectors[builder$sizes[builder$vectors] == length(value)]) {
    if (identical(builder$constants[[slot]], value, num.eq = FALSE)) {
      return(slot)
    }
  }
  builder$vectors <- c(new_constant(value), utils::head(builder$vectors, 50))
  builder$vectors[1]
}

new_constant <- function(value) {
  slot <- new_slot(length(value))
  builder$constants[[slot]] <- value
  slot
}

slot_of <- function(value) if (is_traced(value)) value$slot else constant_slot(value)

add_instruction <- function(operation, result = 0L, operands = list(), settings = integer()) {
  slots <- integer()
  for (operand in operands) slots <- c(slots, slot_of(operand))
  instruction <- list(operation, result, slots, as.integer(settings))
  builder$count <- builder$count + 1L
  builder$code[[builder$count]] <- list(instruction)
}

# Appends an instruction that writes a new slot, and returns its value.
emit <- function(operation, size, operands, settings = integer(), type = "double") {
  result <- traced(new_slot(size), size, type)
  add_instruction(operation, result$slot, operands, settings)
  result
}

emit_copy <- function(to, from) add_instruction("copy", to$slot, list(from))

note_hazard <- function() builder$hazards <- builder$hazards + 1L

new_label <- function() builder$labels <- builder$labels + 1L
emit_label <- function(label) add_instruction("label", settings = label)

emit_jump <- function(label, unless = NULL) {
  note_hazard()
  if (is.null(unless)) {
    add_instruction("jump", settings = label)
  } else {
    add_instruction("jump_unless", operands = list(unless), settings = label)
  }
}

# The program goes on only if `condition` holds. Otherwise it traps, and R decides.
emit_guard <- function(condition) {
  if (is_traced(condition)) {
    emit_jump(TRAP_LABEL, unless = condition)
  } else if (!isTRUE(as.logical(condition))) {
    emit_trap()
  }
}

emit_trap <- function(reason = "fails whenever it is reached") {
  emit_jump(TRAP_LABEL)
  dead_end(reason)
}

# Leaves the lowering of a path that has jumped away, up to the nearest reachable().
dead_end <- function(reason = "never ends") {
  stop_buffon("dead_end", reason, expression = builder$call)
}

# `list(code)` if its path goes on, else NULL.
reachable <- function(code) {
  depth <- builder$depth
  tryCatch(list(code), buffon_dead_end = function(condition) {
    builder$depth <- depth
    builder$last_dead_end <- condition
    NULL
  })
}

# A place in the code for instructions that are known only later.
new_hole <- function() {
  builder$count <- builder$count + 1L
  builder$code[[builder$count]] <- list()
  builder$count
}

fill_hole <- function(hole, code) {
  count <- builder$count
  force(code)
  added <- builder$code[seq_len(builder$count - count) + count]
  builder$code[[hole]] <- c(list(), unlist(added, recursive = FALSE))
  builder$count <- count
}

# A function that undoes all lowering in `frame` from now until it is called.
checkpoint <- function(frame) {
  state <- mget(c("count", "depth", "branches", "in_branch"), builder)
  variables <- frame$variables
  returns <- frame$returns$edges
  function() {
    list2env(state, builder)
    frame$variables <- variables
    frame$returns$edges <- returns
  }
}
