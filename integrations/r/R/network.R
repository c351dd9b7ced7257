fit_network <- function(data, model = NULL, weights = NULL, by = NULL, ...,
                        progress = interactive()) {
  data <- plain_frame(data, labels = FALSE)
  options <- list(...)
  # Each is a column's name, or a value for each row.
  given <- list(weights = weights, by = by)
  for (name in names(Filter(Negate(is.null), given))) {
    if (is.character(given[[name]]) && length(given[[name]]) == 1) {
      options[[name]] <- given[[name]]
    } else {
      if (length(given[[name]]) != nrow(data)) {
        stop("`", name, "` must name a column, or have a value for each row.", call. = FALSE)
      }
      options[[name]] <- paste0("(", name, ")")
      data[[options[[name]]]] <- plain_column(given[[name]], name, labels = name == "by")
    }
  }
  options$model <- if (is.null(model)) default_model(data, options) else model
  fit <- run_fit("network", function(scratch) write_frame(data, scratch("data.frame")),
                 options, progress)
  fit$types <- data[0, fit$nodes$node]
  # The name that bootnet looks for.
  fit$graph <- fit[[if (is.null(fit[["standardized"]])) "weights" else "standardized"]]
  fit
}

default_model <- function(data, options) {
  nodes <- if (is.null(options[["columns"]])) names(data) else options[["columns"]]
  others <- unlist(options[c("exclude", "weights", "by")])
  counts <- vapply(data[names(data) %in% setdiff(nodes, others)], function(column) {
    length(setdiff(as.character(unique(column)), c(NA, "NaN", "", options[["na"]])))
  }, 0)
  declared <- any(c("nominal", "order") %in% names(options))
  if (all(counts <= 2) && !declared) "ising" else "ordinal"
}

coef.mcprox_network <- function(object, ...) {
  stats::setNames(object$edges$weight, paste(object$edges$from, object$edges$to, sep = "--"))
}

tidy.mcprox_network <- function(x, ...) {
  data.frame(from = x$edges$from, to = x$edges$to, estimate = x$edges$weight,
             std.error = x$edges$se, standardized = x$edges$standardized)
}

predict.mcprox_network <- function(object, newdata, ...) {
  newdata <- plain_frame(newdata, labels = FALSE)
  apply_fit(object, "predict", list(...), function(scratch) {
    write_frame(newdata, scratch("data.frame"))
  })
}

simulate.mcprox_network <- function(object, nsim = 1, seed = NULL, ...) {
  rows <- apply_fit(object, "sample", draw_options(nsim, seed, ...),
                    read = function(path) read_table(path, function(names) TRUE))
  rows[] <- Map(like_column, rows, object$types)
  rows
}

plot.mcprox_network <- function(x, ...) {
  if (requireNamespace("qgraph", quietly = TRUE)) {
    style <- list(layout = "spring", theme = "colorblind", labels = x$nodes$node)
    style <- utils::modifyList(style, list(...))
    return(invisible(do.call(qgraph::qgraph, c(list(x$graph), style))))
  }
  angle <- stats::setNames(2 * pi * seq_along(x$nodes$node) / nrow(x$nodes), x$nodes$node)
  graphics::plot(sin(angle), cos(angle), asp = 1, axes = FALSE, xlab = "", ylab = "", ...)
  from <- angle[x$edges$from]
  to <- angle[x$edges$to]
  size <- x$edges$standardized
  graphics::segments(sin(from), cos(from), sin(to), cos(to),
                     lwd = 5 * abs(size) / max(0, abs(size)),
                     col = ifelse(size > 0, "blue3", "red3"))
  graphics::text(1.1 * sin(angle), 1.1 * cos(angle), names(angle), xpd = TRUE)
  invisible(x)
}
