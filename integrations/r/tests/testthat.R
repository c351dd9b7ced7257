library(testthat)
library(mcprox)

test_check("mcprox")
