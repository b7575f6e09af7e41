# Which data each of the user's functions receives.

# Combines the data in `list(...)` and in `args`. `functions` is a list, perhaps nested, of the
# user's functions that may receive them, named as the user knows them.
check_data <- function(dots, args, functions = list()) {
  if (!is.list(args)) stop_argument("args", "a list", args)
  data <- c(dots, as.list(args))
  repeated <- names(data)[duplicated(names(data)) & nzchar(names(data))]
  if (length(repeated) > 0) {
    stop_buffon("bad_argument", sprintf("The data `%s` is given twice.", repeated[1]))
  }
  if (length(dots) > 0) check_stray_options(dots, functions)
  data
}

argument_names <- function(f) names(formals(args(f)))

# The arguments that neither the data nor a default fills.
open_arguments <- function(f, data_names) {
  arguments <- formals(args(f))
  is_open <- vapply(arguments, function(default) is.name(default) && !nzchar(default), NA)
  setdiff(names(arguments)[is_open], data_names)
}

data_named_by <- function(f, data) {
  wanted <- argument_names(f)
  if ("..." %in% wanted) data else data[which(names(data) %in% wanted)]
}

# The target gets all the data except those that only the other functions name. A misspelt option
# therefore reaches the target, and is an error there.
data_for_target <- function(target, others, data) {
  if (is.null(names(data))) {
    return(data)
  }
  claimed <- unlist(rapply(others, argument_names, classes = "function", how = "list"))
  own <- argument_names(target)
  if ("..." %in% own) data else data[!names(data) %in% setdiff(claimed, own)]
}

# The first of `arguments`, as many as `f` has open arguments for.
as_many_as_taken <- function(arguments, f, data_names) {
  open <- open_arguments(f, data_names)
  if ("..." %in% open) arguments else utils::head(arguments, length(open))
}
