# Runs the program. Its warnings and errors become R's, with options spelled as arguments.

# An option that the command line turns off with --no-.
negated_options <- c("standardize", "header")

option_words <- function(options) {
  options <- Filter(Negate(is.null), options)
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    stop("Every option needs its name.", call. = FALSE)
  }
  unlist(Map(one_option, names(options), options), use.names = FALSE)
}

one_option <- function(name, value) {
  flag <- paste0("--", gsub("[_.]", "-", name))
  if (is.list(value)) {
    unlist(lapply(value, one_option, name = name))
  } else if (isTRUE(value)) {
    # The command has a switch only to turn this one off.
    if (name != "standardize") flag
  } else if (isFALSE(value)) {
    if (name %in% negated_options) paste0("--no-", name)
  } else {
    text <- if (is.numeric(value)) spell_number(value) else enc2utf8(as.character(value))
    if (name == "order") text <- gsub(",", "\\,", text, fixed = TRUE)
    paste0(flag, "=", paste(text, collapse = ","))
  }
}

spell_number <- function(value) {
  short <- sprintf("%.15g", as.double(value))
  ifelse(parse_numbers(short) == value & is.finite(value), short, sprintf("%.17g", value))
}

respell <- function(text) {
  text <- gsub("\\s*See 'mcprox [a-z]* ?--help'\\.", "", text)
  text <- gsub("[^ ]*[/\\\\]data\\.frame", "the data", text)
  text <- gsub("--no-(standardize|header)", "`\\1 = FALSE`", text)
  value <- paste0("(?: (?:'[^']*'|[0-9.]*[0-9]|ordinal|potts|ising|poisson|negbin|cv|bic|ebic|",
                  "mcmc|exact|cpu|none|linear|free)(?![[:alnum:]]))?")
  found <- gregexpr(paste0("(?<![[:alnum:]-])--(?:exclude [^ ']+(?=, or)|[a-z][a-z-]*", value, ")"),
                    text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(options) {
    vapply(options, as_argument, "")
  })
  text
}

as_argument <- function(option) {
  name <- gsub("-", "_", sub("^--([a-z-]*).*", "\\1", option))
  value <- gsub("^'|'$", "", sub("^[^ ]* ?", "", option))
  if (name == "exclude" && nzchar(value)) {
    value <- deparse1(strsplit(value, ",", fixed = TRUE)[[1]])
  } else if (!grepl("^[0-9.]*$", value)) {
    value <- deparse1(value)
  }
  paste0("`", name, if (nzchar(value)) " = ", value, "`")
}

launcher <- function() {
  bin <- system.file("mcprox", "bin", package = "mcprox")
  if (!nzchar(bin)) stop("The package was installed without its jars.", call. = FALSE)
  if (.Platform$OS.type == "windows") {
    c("cmd", "/c", "call", normalizePath(file.path(bin, "mcprox.cmd")))
  } else {
    c("/bin/sh", file.path(bin, "mcprox"))
  }
}

# Shows the last whole drawing of the bar in a piece of standard error.
draw_progress <- function(piece, process) {
  bars <- regmatches(piece, gregexpr("\r\\[[^\r\n]{78}", piece))[[1]]
  if (length(bars) > 0) message(bars[length(bars)], appendLF = FALSE)
}

run_mcprox <- function(words, options = list(), progress = FALSE) {
  command <- c(launcher(), words, option_words(options))
  # processx ends the process and its children however this call ends, as by an interrupt.
  result <- processx::run(
    command[1], command[-1],
    env = c(
      "current",
      MCPROX_CACHE = Sys.getenv("MCPROX_CACHE", tools::R_user_dir("mcprox", "cache")),
      JAVA_OPTS = paste0(Sys.getenv("JAVA_OPTS"), " -Dmcprox.terminal=", tolower(progress)),
      TERM = "xterm"
    ),
    stderr_callback = if (progress) draw_progress,
    error_on_status = FALSE, cleanup_tree = TRUE, encoding = "UTF-8"
  )
  if (progress) message("\r", strrep(" ", 79), "\r", appendLF = FALSE)
  lines <- sub(".*\r", "", strsplit(result$stderr, "\r?\n")[[1]])
  for (line in lines[startsWith(lines, "Warning: ")]) {
    warning(respell(sub("^Warning: ", "", line)), call. = FALSE)
  }
  if (!result$status %in% c(0, 3)) {
    first <- match(TRUE, startsWith(lines, "mcprox: ") & !grepl("^mcprox: preparing", lines), 1)
    cause <- sub("^mcprox: ", "", paste(lines[seq_along(lines) >= first], collapse = "\n"))
    stop(if (nzchar(cause)) respell(cause) else paste("mcprox ended with", result$status),
         call. = FALSE)
  }
  respell(result$stdout)
}

# Calls `work` with a function that names a file in a folder, which is then removed.
in_scratch <- function(work) {
  folder <- tempfile("mcprox")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  work(function(name) file.path(folder, name))
}
