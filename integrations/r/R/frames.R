# Hands a data frame to the program with its types, and reads the tables that come back.

# Makes each column a number, a factor or text. Labelled values become a factor if `labels` is set
# and every one has a label.
plain_column <- function(column, name, labels) {
  if (inherits(column, "haven_labelled")) {
    return(unlabel(column, labels))
  }
  if (NCOL(column) != 1 || !is.atomic(column) || is.complex(column) || is.raw(column)) {
    stop("Column '", name, "' is not a vector of numbers, labels or logicals.", call. = FALSE)
  }
  if (inherits(column, "integer64")) as.double(column) else column
}

unlabel <- function(column, labels) {
  values <- as.vector(unclass(column))
  values[values %in% attr(column, "na_values")] <- NA
  range <- attr(column, "na_range")
  if (!is.null(range)) values[which(values >= range[1] & values <= range[2])] <- NA
  named <- sort(attr(column, "labels"))
  if (labels && length(named) > 0 && all(values %in% named | is.na(values))) {
    factor(values, named, make.unique(names(named)))
  } else {
    values
  }
}

plain_frame <- function(data, labels) {
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.data.frame(data)) stop("The data must be a data frame or a matrix.", call. = FALSE)
  data <- as.data.frame(data, optional = TRUE)
  data[] <- Map(plain_column, data, names(data), labels)
  data
}

write_frame <- function(data, path) {
  out <- file(path, "wb")
  on.exit(close(out))
  integers <- function(values) writeBin(as.integer(values), out, size = 4, endian = "big")
  text <- function(value) {
    bytes <- charToRaw(enc2utf8(value))
    integers(length(bytes))
    writeBin(bytes, out)
  }
  writeBin(charToRaw("mcprox-frame-1\n"), out)
  integers(dim(data))
  for (at in seq_along(data)) {
    column <- data[[at]]
    text(names(data)[at])
    if (is.factor(column) || is.character(column) || is.logical(column)) {
      levels <- if (is.factor(column)) levels(column) else as.character(unique(column))
      levels <- levels[!is.na(levels)]
      integers(c(1 + is.factor(column) + is.ordered(column), length(levels)))
      lapply(levels, text)
      integers(match(as.character(column), levels, nomatch = 0) - 1)
    } else {
      integers(0)
      writeBin(as.double(column), out, endian = "big")
    }
  }
  path
}

# R's own parser can be off by the last bit.
parse_numbers <- function(text) {
  plain <- grepl("^-?[0-9]", text)
  numbers <- suppressWarnings(as.double(text))
  numbers[plain] <- as.double(jsonlite::parse_json(
    paste0("[", paste(text[plain], collapse = ","), "]"),
    simplifyVector = TRUE
  ))
  numbers
}

# The apostrophe keeps a spreadsheet from running the text.
unguard <- function(text) sub("^'('*[-=+@\t\r].)", "\\1", text)

text_columns <- c(
  "from", "to", "node", "state", "fromState", "toState", "term", "other", "group", "level",
  "measure", "stage", "kind", "name", "mutant", "fit"
)

# `is_text` says, from the names, which columns stay text.
read_table <- function(path, is_text = function(names) names %in% text_columns) {
  cells <- utils::read.csv(path, header = FALSE, colClasses = "character", encoding = "UTF-8",
                           na.strings = character(), blank.lines.skip = FALSE)
  header <- unguard(unlist(cells[1, ], use.names = FALSE))
  columns <- Map(function(column, text) {
    column <- column[-1]
    if (text) {
      replace(unguard(column), column == "", NA)
    } else if (length(column) > 0 && all(column %in% c("true", "false"))) {
      column == "true"
    } else {
      parse_numbers(column)
    }
  }, cells, is_text(header))
  list2DF(stats::setNames(columns, header))
}

read_square <- function(path) {
  table <- read_table(path, function(names) seq_along(names) == 1)
  matrix(unlist(table[-1]), nrow(table), dimnames = list(table[[1]], table[[1]]))
}

# Gives text the type of the column that it was drawn for.
like_column <- function(text, model) {
  if (is.factor(model)) {
    return(factor(text, levels(model), ordered = is.ordered(model)))
  }
  if (is.character(model)) {
    return(text)
  }
  if (is.logical(model)) {
    return(text %in% c("TRUE", "1"))
  }
  if (is.integer(model)) as.integer(text) else parse_numbers(text)
}
