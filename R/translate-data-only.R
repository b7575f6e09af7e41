# Functions that cannot be translated but have no side effects, so R may evaluate them once on data.
# The list names what is allowed, so an unknown function is never assumed to be pure.

data_only_table <- function() {
  plain <- function(...) {
    names <- unlist(strsplit(c(...), " ", fixed = TRUE))
    stats::setNames(rep(list(list(is_pure = TRUE)), length(names)), names)
  }
  # These call the function in one of their arguments, which must be pure too.
  calling <- function(...) lapply(list(...), function(formal) list(is_pure = TRUE, calls = formal))
  quoting <- function(names) lapply(plain(names), function(entry) special(lower_quoting_call))
  families <- c(
    "norm", "lnorm", "exp", "gamma", "chisq", "beta", "t", "f", "cauchy", "logis", "weibull",
    "unif", "binom", "pois", "geom", "nbinom", "hyper", "signrank", "wilcox"
  )
  list(
    base = c(
      plain(
        "anyDuplicated arrayInd as.array as.character as.complex as.data.frame as.Date as.factor",
        "as.ordered as.table attr attributes besselI besselJ besselK besselY bitwAnd bitwOr",
        "bitwXor casefold character charmatch class complex cospi cut data.matrix double",
        "droplevels duplicated eigen endsWith expand.grid factor format gl grep grepl gsub",
        "identical integer interaction intersect inverse.rle is.double is.element is.environment",
        "is.integer is.ordered is.unsorted isSymmetric kappa lengths levels levels<- logical",
        "make.names margin.table marginSums match merge nchar nlevels ordered paste paste0 pmatch",
        "pmax.int pmin.int polyroot pretty proportions psigamma qr qr.coef qr.fitted qr.Q qr.R",
        "qr.resid qr.solve rcond rle row.names scale seq.default sequence setdiff setequal signif",
        "simplify2array sinpi slice.index sort.int sprintf startsWith storage.mode storage.mode<-",
        "strsplit strtoi sub substr substring svd tabulate tanpi tolower toupper trimws typeof",
        "union unique unsplit vector zapsmall Re Im Mod Arg Conj $<- class<- mode<-"
      ),
      calling(by = "FUN", Filter = "f", Find = "f", Position = "f"),
      quoting("~ @ quote subset transform"),
      list(table = list(is_pure = TRUE, names_columns = TRUE))
    ),
    stats = c(
      plain(
        c(outer(c("d", "p", "q"), families, paste0)),
        "approx as.formula coef coefficients complete.cases convolve cor cov2cor dist fft fitted",
        "fivenum frequency IQR is.ts lag mad model.frame model.matrix model.response na.omit nobs",
        "poly ppoints quantile relevel resid residuals spline time ts vcov window"
      ),
      calling(integrate = "f", optimize = "f", optimise = "f", uniroot = "f", ave = "FUN"),
      quoting("lm glm")
    ),
    utils = calling(combn = "FUN")
  )
}
