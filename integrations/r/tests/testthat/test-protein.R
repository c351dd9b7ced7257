test_that("a family finds its coupled pair, and scores and draws sequences", {
  set.seed(3)
  cells <- matrix(sample(c("A", "C", "D"), 300 * 7, TRUE), 300)
  cells[, 7] <- cells[, 1]
  sequences <- apply(cells, 1, paste, collapse = "")
  family <- reloaded(fit_protein(sequences, alphabet = "ACD", weights = rep(1, 300)))
  expect_identical(unlist(tidy(family)[1, 1:2]), c(i = 1L, j = 7L))
  other <- setdiff(c("A", "C"), cells[1, 1])[1]
  energies <- predict(family, c(sequences[1], sub("^.", other, sequences[1])))$energy
  expect_equal(predict(family, mutants = paste0(cells[1, 1], 1, other))$change, diff(energies),
               tolerance = 1e-5)
  expect_identical(unname(nchar(simulate(family, 3))), rep(7L, 3))
})
