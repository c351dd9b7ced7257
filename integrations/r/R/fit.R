# What all fits share. A fit holds its files' bytes, so it needs no folder and survives saveRDS.

table_files <- c(
  edges = "edges", nodes = "nodes", fields = "fields", blocks = "blocks", path = "path",
  coefficients = "coefficients", random = "random", correlations = "correlations",
  effects = "effects", bootstrap = "bootstrap", stability = "stability",
  differences = "differences", close_calls = "close-calls"
)
square_files <- c("weights", "standardized", "covariance")

# `input` is given a path that it may write to, and returns the path to read.
run_fit <- function(kind, input, options, progress) {
  in_scratch(function(scratch) {
    folder <- path.expand(if (is.null(options[["out"]])) scratch("fit") else options[["out"]])
    options[["out"]] <- folder
    text <- run_mcprox(c(kind, input(scratch)), options, progress)
    read_fit(folder, kind, sub("\nWrote [^\n]*\n$", "\n", text))
  })
}

read_fit <- function(folder, kind, text) {
  names <- readLines(file.path(folder, ".mcprox"))
  paths <- stats::setNames(file.path(folder, names), names)
  fit <- list(summary = jsonlite::read_json(paths[["summary.json"]], simplifyVector = TRUE))
  for (name in names(table_files)[paste0(table_files, ".csv") %in% names]) {
    fit[[name]] <- read_table(paths[[paste0(table_files[[name]], ".csv")]])
  }
  for (name in square_files[paste0(square_files, ".csv") %in% names]) {
    fit[[name]] <- read_square(paths[[paste0(name, ".csv")]])
  }
  fit$converged <- fit$summary$converged
  fit$lambda <- fit$summary$lambda
  fit$text <- text
  fit$files <- lapply(paths[file.exists(paths)], function(at) readBin(at, "raw", file.size(at)))
  if (!fit$summary$status %in% c("converged", "schedule_completed")) {
    warning(respell(fit$summary$verdict), call. = FALSE)
  }
  structure(fit, class = c(paste0("mcprox_", kind), "mcprox"))
}

save_fit <- function(fit, folder) {
  if (length(list.files(folder)) > 0) {
    stop("The folder '", folder, "' is not empty.", call. = FALSE)
  }
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  for (name in names(fit$files)) writeBin(fit$files[[name]], file.path(folder, name))
  invisible(folder)
}

# Runs `sample` or `predict`. `words` gives the arguments that follow the fit.
apply_fit <- function(fit, command, options, words = function(scratch) NULL, read = read_table) {
  in_scratch(function(scratch) {
    run_mcprox(c(command, save_fit(fit, scratch("fit")), words(scratch)),
               c(options, list(out = scratch("result"))))
    read(scratch("result"))
  })
}

# With no seed, R's generator gives one, so that set.seed() governs.
draw_options <- function(nsim, seed, ...) {
  list(n = nsim, seed = if (is.null(seed)) sample.int(.Machine$integer.max, 1) else seed, ...)
}

print.mcprox <- function(x, ...) {
  cat(x$text)
  invisible(x)
}

summary.mcprox <- function(object, ...) {
  parts <- c("coefficients", "random", "edges", "nodes", "bootstrap", "differences")
  structure(c(list(text = object$text), unclass(object)[intersect(parts, names(object))]),
            class = "summary.mcprox")
}

print.summary.mcprox <- function(x, digits = 3, ...) {
  cat(x$text)
  # A mixed model's text has its estimates already.
  for (name in setdiff(names(x), c("text", "coefficients", "random"))) {
    cat("\n", name, ":\n", sep = "")
    print(x[[name]], digits = digits, row.names = FALSE, ...)
  }
  invisible(x)
}

nobs.mcprox <- function(object, ...) {
  object$summary[[if (inherits(object, "mcprox_protein")) "sequences" else "rows"]]
}

logLik.mcprox <- function(object, ...) {
  summary <- object$summary
  if (is.null(summary[["logLik"]])) stop("This fit has no log-likelihood.", call. = FALSE)
  df <- if (is.null(summary[["parameters"]])) NA else summary[["parameters"]]
  structure(summary[["logLik"]], df = df, nobs = nobs(object), class = "logLik")
}

confint.mcprox <- function(object, parm, level = 0.95, method = c("Wald", "boot"), ...) {
  if (match.arg(method) == "boot") {
    table <- object[["bootstrap"]]
    if (is.null(table) || level != 0.95) {
      stop("Bootstrap intervals need `bootstrap` in the fit, and `level = 0.95`.", call. = FALSE)
    }
    bounds <- cbind(table$lower, table$upper)
  } else {
    table <- tidy(object)
    if (is.null(table$std.error)) stop("This fit has no standard errors.", call. = FALSE)
    bounds <- table$estimate + table$std.error %o% stats::qnorm(0.5 + c(-level, level) / 2)
  }
  terms <- if (is.null(table$term)) paste(table$from, table$to, sep = "--") else table$term
  dimnames(bounds) <- list(terms, paste(format(50 + c(-50, 50) * level, trim = TRUE), "%"))
  if (missing(parm)) bounds else bounds[parm, , drop = FALSE]
}
