# A setup is an environment in which the planners collect what one run needs: the user's prepared
# functions, which plans refer to by position, and the kernel's updates.

# `engines` has one engine for all functions, or one for each in their order.
new_setup <- function(data, engines, warmup) {
  list2env(list(
    data = data, engines = engines, warmup = warmup,
    functions = list(), inputs = list(), labels = character(), updates = list(),
    is_hamiltonian = FALSE
  ), parent = emptyenv())
}

# Prepares a user's function, and returns its position. For checking it against R, `inputs` turns a
# matrix with a column for each draw into a matrix of the function's inputs.
add_function <- function(setup, f, example, label, inputs = NULL,
                         data = data_named_by(f, setup$data), ...) {
  fn <- user_function(f, example, data, next_engine(setup), unique_label(setup, label), ...)
  enter_function(setup, fn, inputs)
}

enter_function <- function(setup, fn, inputs = NULL) {
  position <- length(setup$functions) + 1L
  setup$functions[[position]] <- fn
  setup$inputs[position] <- list(inputs)
  position
}

next_engine <- function(setup) {
  setup$engines[min(length(setup$functions) + 1, length(setup$engines))]
}

unique_label <- function(setup, label) {
  setup$labels <- make.unique(c(setup$labels, label), " ")
  setup$labels[length(setup$labels)]
}
