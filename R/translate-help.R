#' Which R functions run at compiled speed
#'
#' buffon translates your function into a small program that uses vector (SIMD) instructions and
#' threads, and that can be differentiated automatically. You need no compiler. A function that
#' cannot be translated runs in R, through the same algorithms, after a message that quotes the
#' expression at fault and says why. `engine = "native"` makes that an error. Every result says in
#' `$engine` which of the two ran.
#'
#' @section What can be translated:
#' R evaluates whatever depends only on data, once. There you may use most of R's functions that
#' have no side effects, such as `model.matrix()`, `besselK()` or `integrate()`. Your own helper
#' functions are inlined, and so are other packages' functions that are written in plain R. The
#' following functions may also be applied to values that depend on the parameters:
#'
#' `r describe_table()`
#'
#' The program keeps your branches and loops, so it is valid for all values of the parameters, and
#' not only for the example or the starting value. A vector may have a variable length, as in
#' `x[x > 0]` or `v <- c(v, ...)`, if that length has an upper bound. For `y[1:k]` or `rep(a, k)`,
#' the bound is the length of the longest data. Options such as `log`, `na.rm` and `lower.tail` must
#' not depend on the parameters.
#'
#' @section What cannot be translated:
#' * Side effects: printing, `<<-`, changing an environment, and drawing random numbers outside a
#'   proposal or a Gibbs conditional.
#' * Method dispatch, compiled code, strings and complex numbers, when they involve the parameters.
#' * A call that may reach your own S3 or S4 method, a traced function or an active binding.
#' * Code that depends on when R evaluates an argument: an assignment inside an argument of your own
#'   function, or a closure whose argument reads a variable that then changes. [force()] cures the
#'   second.
#' * `round()` to decimal places, and non-central distributions.
#' * A function that nests or recurses more than `r MAX_DEPTH` calls deep (fewer if R's own
#'   stack runs low first), or that has more than
#'   `r format_count(MAX_CALLS)` calls once its helpers are inlined. The body of a loop counts once.
#'   A loop that runs over a list or changes the dimensions of a matrix is unrolled instead, for up
#'   to `r format_count(MAX_UNROLLED)` iterations, and each iteration counts.
#'
#' @section How the program is optimised:
#' A repeated subexpression is computed once, and whatever a loop does not change is computed before
#' the loop. A `for` loop over the data is vectorised if its iterations are independent. They may
#' still add to running sums, assign `x[i]`, branch and contain short inner loops. A recursion such
#' as `s[t] <- a * s[t - 1]` runs one iteration at a time. Threads that have no chain of their own
#' help with vectors of 16,384 numbers or more. The number of threads never changes the result.
#'
#' @section How the program is checked:
#' The program is compared with R at the start, and at a few points that the run visited. If they
#' differ, you get a warning and the run is repeated in R.
#'
#' The program hands some cases back to R, which is called a trap: `stop()`, `warning()` or
#' `message()`, a condition that is `NA`, a subscript out of bounds, a matrix that is not positive
#' definite, and a number too large for an integer where only R knows the type. R then evaluates
#' your function at the same parameters. If that raises an error, you get the error with the values
#' of the parameters. Otherwise the run is repeated in R.
#'
#' @section Differences from R:
#' * Results may differ in the last digits. Sums, including those in loops, are taken in a different
#'   order and without R's extended precision. A sum of logarithms is computed from products.
#' * `exp()`, `log()`, `log1p()`, `expm1()`, `^`, `sin()` and `cos()` are within 2 units in the last
#'   place of R's. On Windows, R's own `sin()` and `cos()` are less accurate for large arguments.
#' * `prod()` does not overflow midway. R's does on Apple silicon.
#' * Where R warns of "NaNs produced" or of integer overflow, the program gives the same `NaN` or
#'   `NA` without a warning.
#' * At a few degenerate parameters, such as `pbeta(2, 1, 0)`, R gives `NaN` or a number that is not
#'   a probability. The program gives the limiting value.
#'
#' @section Vector instructions:
#' buffon chooses the widest instruction set that the processor has, at run time. To force one, set
#' the environment variable `BUFFON_SIMD` to `avx512`, `avx2` or `baseline`. Their results may
#' differ in the last digits.
#'
#' @seealso [mc_translate()], [mc_gradient()], [limits]
#' @name translation
#' @examples
#' mc_translate(function(x) if (x < 0) -x^2 else -3 * x, -1)
#'
#' # This one runs in R, and says why.
#' mc_translate(function(x) besselJ(x, 0), 1)
NULL
