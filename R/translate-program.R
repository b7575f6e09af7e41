# From a user's function to a program, which docs/architecture.md describes.

# Returns the program for the result of user_function(), or signals "buffon_refusal".
lower_function <- function(fn) {
  inputs <- length(fn$example)
  with_builder(inputs, fn$random, {
    frame <- new_frame(env = fn$frame)
    frame$is_internal <- TRUE
    point <- with_attributes(traced(1L, inputs), attributes(fn$example))
    frame$variables <- list(.point = point)
    output <- reachable(as_output(lower_value(fn$call, frame), fn$outputs))
    if (is.null(output)) {
      builder$call <- builder$last_dead_end$expression
      refuse(conditionMessage(builder$last_dead_end))
    }
    finish_program(output[[1]])
  })
}

as_output <- function(value, outputs) {
  value <- fix_length(check_numeric(value), outputs)
  if (size_of(value) != outputs) refuse("returns a different number of values than in R")
  slot_of(value)
}

# Appends the trap, drops the instructions and slots that are not needed, and renumbers the slots.
finish_program <- function(output) {
  end <- new_label()
  emit_jump(end)
  emit_label(TRAP_LABEL)
  add_instruction("trap")
  emit_label(end)
  code <- do.call(rbind, unlist(builder$code[seq_len(builder$count)], FALSE))
  draft <- list(
    sizes = builder$sizes, constants = vector("list", length(builder$sizes)),
    operations = unlist(code[, 1], use.names = FALSE), results = unlist(code[, 2]),
    operands = code[, 3], settings = code[, 4], output = output
  )
  is_kept <- cpp_needed_instructions(draft)
  results <- draft$results[is_kept]
  operands <- draft$operands[is_kept]

  is_used <- seq_along(builder$sizes) %in% c(1L, output, results, unlist(operands))
  renumbered <- cumsum(is_used)
  list(
    format = cpp_program_format(),
    sizes = builder$sizes[is_used],
    constants = builder$constants[which(is_used)],
    operations = draft$operations[is_kept],
    results = c(0L, renumbered)[results + 1L],
    operands = lapply(operands, function(slot) renumbered[slot]),
    settings = draft$settings[is_kept],
    output = renumbered[output]
  )
}

# Wraps a program in the fields of user_function() that the bindings read.
as_native <- function(program, example, outputs) {
  list2env(
    list(engine = "native", program = program, example = example, outputs = outputs, label = "f")
  )
}

# Runs one elementwise operation of the engine now, on vectors of equal length or of length 1.
evaluate_operation <- function(operation, operands) {
  sizes <- c(1L, lengths(operands), max(lengths(operands)))
  program <- list(
    sizes = sizes, constants = c(list(NULL), lapply(operands, as.double), list(NULL)),
    operations = operation, results = length(sizes), operands = list(seq_along(operands) + 1L),
    settings = list(integer()), output = length(sizes)
  )
  as.vector(cpp_evaluate(as_native(program, 0, max(sizes)), matrix(0)))
}

# Formats one line for each instruction, with slots as v2, data as data3 and the parameters as x.
format_program <- function(program) {
  names <- sprintf("v%d", seq_along(program$sizes))
  for (slot in which(lengths(program$constants) > 0)) {
    constant <- program$constants[[slot]]
    names[slot] <- if (length(constant) == 1) format(constant) else sprintf("data%d", slot)
  }
  names[1] <- "x"
  format_instruction <- function(operation, result, operands, settings) {
    size <- if (isTRUE(program$sizes[result] > 1)) sprintf("  # %d values", program$sizes[result])
    switch(operation,
      label = sprintf("L%d:", settings),
      jump = sprintf("  go to L%d", settings),
      jump_unless = sprintf("  unless %s go to L%d", names[operands], settings),
      trap = "  trap (R evaluates the function)",
      gather = paste0(
        "  ", names[result], " <- ", names[operands[1]], "[", names[operands[2]], "]", size
      ),
      store = sprintf("  %s[%s] <- %s", names[result], names[operands[2]], names[operands[1]]),
      paste0("  ", names[result], " <- ", operation, "(", toString(names[operands]), ")", size)
    )
  }
  lines <- Map(
    format_instruction, program$operations, program$results, program$operands, program$settings
  )
  c(unlist(lines, use.names = FALSE), paste("  return", names[program$output]))
}
