#' Which R functions run at compiled speed
#'
#' buffon translates your function into a small program that runs on vector instructions and
#' threads, and can be differentiated. It needs no compiler. What does not translate runs in R
#' through the same algorithms, after one message that quotes the expression and says why.
#' `engine = "native"` makes that an error, and every result says which ran, in `$engine`.
#'
#' @section What translates:
#' Whatever depends only on data is evaluated once, by R. There you may also use most other
#' functions of R that have no side effects, such as `model.matrix()`, `quantile()` or
#' `integrate()`. Your own helper functions, and other packages' functions that are written in plain
#' R, are inlined. These functions may be applied to anything that depends on the point:
#'
#' `r describe_table()`
#'
#' Branches stay branches and loops stay loops, so the example point never shapes a later result. A
#' vector may change its length, as in `x[x > 0]` or `v <- c(v, ...)`, if the length has a bound.
#' In `y[1:k]` or `rep(a, k)`, the length of the longest data serves as one.
#' Options such as `log`, `na.rm` and `lower.tail` must not depend on the point.
#'
#' @section What makes it quick:
#' A repeated subexpression is computed once, and so is whatever a loop does not change. A `for`
#' loop over the data runs as fast as the same work on vectors if its turns are independent: they
#' may add to running sums, fill `x[i]`, branch and hold short inner loops. A recursion such as
#' `s[t] <- a * s[t - 1]` runs a turn at a time. Threads that have no chain of their own share the
#' work on vectors of 16,384 numbers or more, and change no digit.
#'
#' @section What does not translate:
#' * Side effects: printing, `<<-`, changing an environment, and random draws outside a proposal or
#'   a Gibbs conditional.
#' * Methods that dispatch on the point, compiled code, strings and complex numbers that depend on
#'   the point, `round()` to decimals, and non-central distributions.
#' * A function that nests or recurses more than `r MAX_DEPTH` calls deep (fewer if R's own
#'   stack runs low first), or that has more than
#'   `r format_count(MAX_CALLS)` calls once its helpers are inlined. A loop counts once, unless it
#'   works through a list or changes a matrix's dimensions; then it is written out, up to
#'   `r format_count(MAX_UNROLLED)` turns.
#'
#' @section Why the numbers can be trusted:
#' The program is compared with R at the start, and at a few points that the run visited. If they
#' differ, a warning says so and the run is repeated in R.
#'
#' Where only R can say what happens, the program stops and asks: at `stop()`, `warning()` or
#' `message()`, at a condition that is `NA`, at a subscript out of bounds, at a matrix that is not
#' positive definite. If R raises an error there, you get that error with the point. If not, the run
#' is repeated in R.
#'
#' Results may differ from R's in the last digits. Sums, a loop's among them, are taken in another
#' order and without R's extended precision, and a sum of logarithms is taken from products.
#' `exp()`, `log()`, `log1p()`, `expm1()`, `^`, `sin()` and `cos()` are within 2 units in the last
#' place of R's. Where R would warn that it produced `NaN`, the program gives `NaN` silently.
#' At a few degenerate parameters where R gives `NaN` or a number that is no probability, such as
#' `pbeta(2, 1, 0)`, a distribution gives its limit.
#'
#' @section Vector instructions:
#' The widest instructions that the processor has are chosen at run time. The environment variable
#' `BUFFON_SIMD` forces a path: `avx512`, `avx2` or `baseline`. Paths may differ in the last digits.
#'
#' @seealso [mc_translate()], [mc_gradient()], [limits]
#' @name translation
#' @examples
#' mc_translate(function(x) if (x < 0) -x^2 else -3 * x, -1)
#'
#' # This one runs in R, and says why.
#' mc_translate(function(x) besselJ(x, 0), 1)
NULL
