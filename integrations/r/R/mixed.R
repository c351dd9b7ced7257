fit_mixed <- function(formula, data, family = stats::binomial, lambda = NULL, select = NULL,
                      weights = NULL, ..., progress = interactive()) {
  formula <- stats::as.formula(formula)
  options <- list(formula = deparse1(formula, backtick = TRUE), family = family_name(family),
                  select = select, lambda = if (is.null(c(lambda, select))) 0 else lambda, ...)
  data <- with_outside(data, formula)
  weights <- eval(substitute(weights), data, parent.frame())
  if (!is.null(weights)) {
    if (options$family != "binomial") {
      stop("`weights` are the trials of a binomial proportion.", call. = FALSE)
    }
    options$trials <- "(weights)"
    data[["(weights)"]] <- weights
  }
  trials <- options[["trials"]]
  data <- mixed_frame(data, formula, trials)
  fit <- run_fit("mixed", function(scratch) write_frame(data, scratch("data.frame")),
                 options, progress)
  fit[c("formula", "data", "trials", "call")] <- list(formula, data, trials, match.call())
  fit
}

family_name <- function(family) {
  if (is.function(family)) family <- family()
  if (is.character(family)) {
    return(family)
  }
  links <- c(binomial = "logit", poisson = "log")
  if (!identical(unname(links[family$family]), family$link)) {
    stop("`family` must be binomial with the logit link, poisson with the log link, or \"negbin\".",
         call. = FALSE)
  }
  family$family
}

# As in lm(), a variable can come from the formula's environment.
with_outside <- function(data, formula) {
  data <- as.data.frame(data, optional = TRUE)
  for (name in setdiff(all.vars(formula), names(data))) {
    value <- get0(name, environment(formula))
    if (is.atomic(value) && length(value) == nrow(data)) data[[name]] <- value
  }
  data
}

# The columns that the formula may use.
mixed_frame <- function(data, formula, trials = NULL, fitting = TRUE) {
  data <- as.data.frame(data, optional = TRUE)
  used <- c(all.vars(formula), trials)
  # With a name that is not found, all columns go, so that the error can offer the nearest.
  whole <- "." %in% used || (fitting && !all(used %in% names(data))) || !any(used %in% names(data))
  plain_frame(if (whole) data else data[names(data) %in% used], labels = TRUE)
}

coef.mcprox_mixed <- function(object, ...) {
  stats::setNames(object$coefficients$estimate, object$coefficients$term)
}

vcov.mcprox_mixed <- function(object, ...) {
  if (is.null(object[["covariance"]])) {
    stop("This fit has no standard errors: they need `lambda = 0` or `select`.", call. = FALSE)
  }
  object[["covariance"]]
}

tidy.mcprox_mixed <- function(x, conf.int = FALSE, conf.level = 0.95, ...) { # nolint: broom's names
  table <- stats::setNames(x$coefficients[c("term", "estimate", "se", "z", "p")],
                           c("term", "estimate", "std.error", "statistic", "p.value"))
  if (conf.int) table[c("conf.low", "conf.high")] <- unname(confint(x, level = conf.level))
  table
}

predict.mcprox_mixed <- function(object, newdata = NULL, type = c("response", "link"), ...) {
  if (...length() > 0) stop("predict() takes only `newdata` and `type`.", call. = FALSE)
  data <- if (is.null(newdata)) object$data else mixed_frame(newdata, object$formula, NULL, FALSE)
  means <- apply_fit(object, "predict", list(), function(scratch) {
    write_frame(data, scratch("data.frame"))
  })[[2]]
  if (match.arg(type) == "link") {
    means <- if (object$summary$family == "binomial") stats::qlogis(means) else log(means)
  }
  stats::setNames(means, rownames(data))
}

fitted.mcprox_mixed <- function(object, ...) predict(object)

simulate.mcprox_mixed <- function(object, nsim = 1, seed = NULL, newdata = NULL, ...) {
  trials <- object[["trials"]]
  data <- if (is.null(newdata)) object$data else mixed_frame(newdata, object$formula, trials, FALSE)
  response <- object$formula[[2]]
  paired <- is.call(response) && identical(response[[1]], quote(cbind))
  if (paired) {
    trials <- "(trials)"
    data[[trials]] <- rowSums(eval(response, data, environment(object$formula)))
  }
  options <- draw_options(nsim, seed, trials = trials, ...)
  draws <- apply_fit(object, "sample", options, function(scratch) {
    c("--data", write_frame(data, scratch("data.frame")))
  })[-1]
  observed <- if (is.name(response)) object$data[[as.character(response)]]
  for (name in names(draws)) {
    draws[[name]] <- if (paired) {
      cbind(draws[[name]], data[[trials]] - draws[[name]])
    } else if (!is.null(trials)) {
      draws[[name]] / data[[trials]]
    } else if (is.factor(observed)) {
      factor(levels(droplevels(observed))[draws[[name]] + 1], levels(observed))
    } else {
      draws[[name]]
    }
  }
  draws
}

anova.mcprox_mixed <- function(object, ...) {
  fits <- list(object, ...)
  if (length(fits) < 2 || !all(vapply(fits, inherits, NA, "mcprox_mixed"))) {
    stop("anova() compares two or more fits of fit_mixed().", call. = FALSE)
  }
  table <- in_scratch(function(scratch) {
    folders <- unlist(Map(save_fit, fits, scratch(seq_along(fits))))
    run_mcprox(c("compare", folders), list(out = scratch("result")))
    read_table(scratch("result"))
  })
  order <- as.integer(basename(table$fit))
  table <- stats::setNames(table[-1],
                           c("npar", "logLik", "AIC", "BIC", "Chisq", "Df", "Pr(>Chisq)"))
  rownames(table) <- order
  formulas <- vapply(fits[order], function(fit) fit$summary$formula, "")
  structure(table, heading = paste0(order, ": ", formulas), class = c("anova", "data.frame"))
}

plot.mcprox_mixed <- function(x, ...) {
  table <- x$coefficients[rev(which(x$coefficients$estimate != 0)), ]
  limits <- range(0, table[c("estimate", "lower", "upper")], finite = TRUE)
  graphics::dotchart(table$estimate, table$term, xlim = limits, pch = 19, ...)
  graphics::segments(table$lower, seq_len(nrow(table)), table$upper)
  graphics::abline(v = 0, lty = 2)
  invisible(x)
}
