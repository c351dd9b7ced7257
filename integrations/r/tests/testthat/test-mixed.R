pdf(NULL)
data <- visits()
fit <- reloaded(fit_mixed(y ~ x + arm + (1 | g), data, family = poisson))

test_that("numbers arrive to the last bit", {
  expect_identical(
    fit_mixed(y ~ x + (1 | g), data, poisson)$coefficients,
    from_csv("mixed", data, "coefficients.csv", formula = "y ~ x + (1 | g)", family = "poisson",
             lambda = 0)
  )
})

test_that("the methods agree with lme4's", {
  skip_if_not_installed("lme4")
  peer <- lme4::glmer(y ~ x + arm + (1 | g), data, family = poisson, nAGQ = 25)
  expect_equal(coef(fit), lme4::fixef(peer), tolerance = 1e-3)
  expect_equal(vcov(fit), as.matrix(vcov(peer)), tolerance = 1e-2)
  expect_equal(predict(fit), predict(peer, type = "response"), tolerance = 0.05)
  expect_equal(confint(fit, "x", level = 0.9), confint(peer, "x", level = 0.9, method = "Wald"),
               tolerance = 1e-2)
})

test_that("fits are compared, tidied, drawn and simulated", {
  smaller <- update(fit, y ~ x + (1 | g))
  expect_equal(anova(fit, smaller)$Chisq[2], 2 * as.numeric(logLik(fit) - logLik(smaller)))
  expect_equal(AIC(fit), fit$summary$aic)
  expect_equal(tidy(fit, conf.int = TRUE)$conf.low, fit$coefficients$lower, tolerance = 1e-6)
  expect_error(plot(fit), NA)
  draws <- simulate(fit, 50, seed = 1)
  expect_identical(dim(draws), c(300L, 50L))
  expect_equal(mean(as.matrix(draws)), mean(data$y), tolerance = 0.15)
  expect_identical(unname(is.na(predict(fit, data.frame(x = c(0, NA), arm = "drug", g = 99)))),
                   c(FALSE, TRUE))
})

test_that("successes and failures are simulated as pairs", {
  paired <- fit_mixed(cbind(y, 3 + 0 * y) ~ x, data)
  expect_equal(rowSums(simulate(paired)$sim_1), data$y + 3)
  expect_equal(coef(fit_mixed(y / (y + 3) ~ x, data, weights = y + 3)), coef(paired))
})
