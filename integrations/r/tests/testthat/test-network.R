pdf(NULL)
items <- survey()
net <- fit_network(items)

test_that("a network is the command's", {
  expect_identical(net$edges, from_csv("network", items, "edges.csv", model = "ordinal"))
  expect_identical(net$weights["b", "c"], coef(net)[["b--c"]])
  expect_true(all(confint(net)[, 1] < coef(net)))
  expect_output(print(summary(net)), "Converged.*predictability")
  expect_error(plot(net), NA)
  expect_identical(fit_network(as.matrix(items[c("a", "d")]))$summary$model, "ising")
})

test_that("types and any names keep their meaning", {
  typed <- data.frame(items$a == 1, factor(items$b, 0:2, c("z", "NA", "=a,\"b"), ordered = TRUE),
                      items$c, factor(items$d, 0:1, c("yes", "no")), 1)
  names(typed) <- c("=1+1", "caf\u00e9 \"x\"", "from", "two\nlines", "x, y")
  fit <- reloaded(fit_network(typed, exclude = "x, y"))
  expect_identical(unname(fit$weights), unname(net$weights))
  expect_identical(rownames(fit$weights), names(typed)[1:4])
  drawn <- simulate(fit, 200, seed = 1)
  expect_identical(drawn[0, ], typed[0, 1:4])
  expect_setequal(as.character(drawn[[2]]), levels(typed[[2]]))
  typed[1, 2] <- NA
  expect_equal(sum(predict(fit, typed)$probability), 1)
})

test_that("an unordered factor is nominal", {
  expect_identical(fit_network(transform(items, c = factor(c)))$edges,
                   fit_network(items, nominal = "c")$edges)
})

test_that("SPSS's missing values are missing", {
  skip_if_not_installed("haven")
  coded <- items
  coded$b <- haven::labelled_spss(replace(items$b, 1:9, 9L), c(low = 0L, refused = 9L), 9L)
  expect_identical(fit_network(coded)$edges,
                   fit_network(transform(items, b = replace(b, 1:9, NA)))$edges)
})

test_that("replicates come back as tables", {
  fit <- fit_network(items, by = rep(c("u", "v"), 250), permutations = 9, bootstrap = 20,
                     case_drop = 10)
  expect_identical(dim(confint(fit, method = "boot")), c(6L, 2L))
  expect_identical(nrow(fit$differences), 6L)
  expect_true("strength" %in% fit$stability$measure)
})
