# The program under construction. Lowering appends to it; finish_program() makes it plain data.

TRAP_LABEL <- 1L

builder <- new.env(parent = emptyenv())

# Forcing a user's promise may start another translation, so the outer state is restored on exit.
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
    calls = 0L, depth = 0L, # compared with MAX_CALLS and MAX_DEPTH
    effects = 0L, # the number of instructions so far that may trap, jump or draw
    branches = 0L, # the number of branches and loops around the current call
    in_branch = FALSE, # whether the innermost of those is a branch
    max_rows = max(inputs, 128), # the length of the longest data so far
    lost_attributes = FALSE, # whether some value lacks names that it would have in R
    lost_classes = NULL, # the classes that some list lacks, and would have in R
    has_wide_sum = FALSE, # whether some sum of integers may be too large for an integer
    has_formula = FALSE, has_loop = FALSE, unset_reads = character(), last_dead_end = NULL
  ), builder)
  code
}

# Gives up on the translation. `reason` continues a sentence that starts with the user's call. After
# a final refusal, no other way of lowering the code is tried.
refuse <- function(reason, is_final = FALSE, ...) {
  stop_buffon("refusal", reason, expression = builder$call, is_final = is_final, ...)
}

# Gives up because `what`, a part of a call of the function `callee`, is not static.
refuse_dependence <- function(what = "its argument", callee = NULL) {
  refuse(what, is_dependence = TRUE, callee = callee, has_loop = builder$has_loop)
}

new_slot <- function(size) {
  size <- as.integer(size) # Evaluating the argument may allocate slots, so it comes first.
  builder$sizes[length(builder$sizes) + 1L] <- size
  length(builder$sizes)
}

# Equal constants share a slot. Only recent vectors are compared, to bound the cost.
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

note_effect <- function() builder$effects <- builder$effects + 1L

new_label <- function() builder$labels <- builder$labels + 1L
emit_label <- function(label) add_instruction("label", settings = label)

emit_jump <- function(label, unless = NULL) {
  note_effect()
  if (is.null(unless)) {
    add_instruction("jump", settings = label)
  } else {
    add_instruction("jump_unless", operands = list(unless), settings = label)
  }
}

# The program continues only if `condition` holds. Otherwise it traps, and R evaluates the function.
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

# Stops lowering a path that has jumped away, and returns to the nearest reachable().
dead_end <- function(reason = "never ends") {
  stop_buffon("dead_end", reason, expression = builder$call)
}

# Returns `list(code)`, or NULL if every path through the code jumps away.
reachable <- function(code) {
  depth <- builder$depth
  tryCatch(list(code), buffon_dead_end = function(condition) {
    builder$depth <- depth
    builder$last_dead_end <- condition
    NULL
  })
}

# Reserves a place in the code, which backpatch() fills once its instructions are known.
new_patch <- function() {
  builder$count <- builder$count + 1L
  builder$code[[builder$count]] <- list()
  builder$count
}

backpatch <- function(patch, code) {
  count <- builder$count
  force(code)
  added <- builder$code[seq_len(builder$count - count) + count]
  builder$code[[patch]] <- c(list(), unlist(added, recursive = FALSE))
  builder$count <- count
}

# Returns a function that undoes whatever is lowered in `frame` from now on.
new_undo <- function(frame) {
  state <- mget(c("count", "depth", "branches", "in_branch"), builder)
  variables <- frame$variables
  returns <- frame$returns$edges
  function() {
    list2env(state, builder)
    frame$variables <- variables
    frame$returns$edges <- returns
  }
}
