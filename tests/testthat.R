library(testthat)
library(buffon)

test_check("buffon")
