survey <- function(rows = 500) {
  set.seed(1)
  trait <- rnorm(rows)
  answer <- function(cuts) findInterval(trait + rnorm(rows), cuts)
  data.frame(a = answer(0), b = answer(c(-1, 1)), c = answer(c(-1, 0, 1)), d = answer(0))
}

visits <- function() {
  set.seed(2)
  data <- data.frame(g = rep(1:30, each = 10), x = rnorm(300),
                     arm = factor(sample(c("placebo", "drug"), 300, TRUE), c("placebo", "drug")))
  data$y <- rpois(300, exp(0.5 * data$x + 0.4 * (data$arm == "drug") + rnorm(30, 0, 0.6)[data$g]))
  data
}

# The command's own table for the same data as a CSV file.
from_csv <- function(kind, data, file, ...) {
  in_scratch(function(scratch) {
    exact <- lapply(data, function(column) if (is.double(column)) spell_number(column) else column)
    write.csv(exact, scratch("data.csv"), row.names = FALSE)
    run_mcprox(c(kind, scratch("data.csv")), list(out = scratch("fit"), ...))
    read_table(file.path(scratch("fit"), file))
  })
}

reloaded <- function(fit) unserialize(serialize(fit, NULL))
