fit_protein <- function(alignment, weights = NULL, ..., progress = interactive()) {
  fit <- run_fit("protein", function(scratch) {
    if (is.numeric(weights)) {
      writeLines(spell_number(weights), scratch("weights"))
      weights <- scratch("weights")
    }
    c(alignment_file(alignment, scratch), option_words(list(weights = weights)))
  }, list(...), progress)
  cells <- utils::read.table(text = rawToChar(fit$files[["couplings.txt"]]),
                             colClasses = "character")
  contacts <- data.frame(i = as.integer(cells[[1]]), j = as.integer(cells[[3]]),
                         score = parse_numbers(cells[[6]]))
  fit$contacts <- contacts[order(-contacts$score), ]
  rownames(fit$contacts) <- NULL
  fit
}

# A file's name, or aligned sequences, which must be named if there is only one.
alignment_file <- function(alignment, scratch) {
  if (length(alignment) == 1 && is.null(names(alignment))) {
    if (dir.exists(alignment)) stop("Give one alignment, not a folder.", call. = FALSE)
    return(normalizePath(alignment, mustWork = FALSE))
  }
  names <- if (is.null(names(alignment))) seq_along(alignment) else names(alignment)
  writeLines(paste0(">", names, "\n", alignment), scratch("sequences"))
  scratch("sequences")
}

tidy.mcprox_protein <- function(x, ...) x$contacts

predict.mcprox_protein <- function(object, newdata = NULL, mutants = NULL, ...) {
  if (is.character(mutants)) {
    return(apply_fit(object, "predict", list(...), function(scratch) {
      write_frame(data.frame(mutant = mutants), scratch("data.frame"))
    }))
  }
  if (is.null(newdata)) stop("Give sequences as `newdata`, or list `mutants`.", call. = FALSE)
  apply_fit(object, "predict", list(mutants = mutants, ...), function(scratch) {
    alignment_file(newdata, scratch)
  })
}

simulate.mcprox_protein <- function(object, nsim = 1, seed = NULL, ...) {
  lines <- apply_fit(object, "sample", draw_options(nsim, seed, ...), read = readLines)
  heads <- startsWith(lines, ">")
  sequences <- vapply(split(lines[!heads], cumsum(heads)[!heads]), paste, "", collapse = "")
  stats::setNames(sequences, substring(lines[heads], 2))
}

plot.mcprox_protein <- function(x, top = x$summary$sites, ...) {
  best <- utils::head(x$contacts[x$contacts$j - x$contacts$i >= 5, ], top)
  graphics::plot(c(best$i, best$j), c(best$j, best$i), asp = 1, pch = 15, xlab = "Site",
                 ylab = "Site", ...)
  invisible(x)
}
