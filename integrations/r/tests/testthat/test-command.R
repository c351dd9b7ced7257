items <- survey()

test_that("errors and warnings are R's, in R's spelling", {
  expect_error(fit_network(items, max_time = -1), "`max_time`")
  expect_error(fit_network(items, lamda = 1), "lamda")
  expect_error(fit_network(cbind(items, k = 1)), "`exclude = \"k\"`.*`drop_unusable`")
  expect_error(fit_mixed(a ~ b, items, binomial("probit")), "logit")
  expect_warning(fit_network(items, model = "potts"), "with `na`.*exclude = c")
  expect_warning(fit_network(items, gradient = "mcmc", tol = 1e-4, max_time = 0.3), "time")
})

test_that("standardize takes both its values", {
  fit <- function(...) coef(fit_mixed(a ~ b + c, items, lambda = 10, ...))
  expect_identical(fit(standardize = TRUE), fit())
  expect_false(identical(fit(standardize = FALSE), fit()))
})

test_that("progress is shown when asked for", {
  shown <- capture_messages(fit_network(items, bootstrap = 50, progress = TRUE))
  expect_match(paste(shown, collapse = ""), "\\[[#-]{20}\\]")
})

test_that("a missing Java says what to install", {
  saved <- Sys.getenv(c("PATH", "JAVA_HOME"))
  on.exit(do.call(Sys.setenv, as.list(saved)))
  empty <- tempfile()
  dir.create(empty)
  file.symlink(Sys.which("dirname"), empty)
  Sys.setenv(PATH = empty, JAVA_HOME = "")
  expect_error(fit_network(items), "install Java 17")
})

test_that("a call that is broken off leaves no process", {
  skip_on_os("windows")
  javas <- function() {
    suppressWarnings(system2("pgrep", c("-f", "bootstrap=9876[5]"), stdout = TRUE))
  }
  seen <- NULL
  tryCatch(
    withCallingHandlers(fit_network(items, bootstrap = 98765, progress = TRUE),
                        message = function(bar) seen <<- javas()),
    message = identity
  )
  expect_length(seen, 1)
  expect_length(javas(), 0)
})
