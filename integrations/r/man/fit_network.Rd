\name{fit_network}
\alias{fit_network}
\title{Fit a Sparse Ising, Ordinal or Potts Network}
\description{Selects a network by its true likelihood, and refits its edges without the penalty.}
\usage{fit_network(data, model = NULL, weights = NULL, by = NULL, ...,
            progress = interactive())}
\arguments{
  \item{data}{A data frame or a matrix, with a column for each node. Numbers, labelled columns and ordered factors are ordinal, and other factors are nominal. Missing cells are allowed.}
  \item{model}{\code{"ising"}, \code{"ordinal"} or \code{"potts"}. By default Ising if all columns are binary, and else ordinal.}
  \item{weights}{The rows' weights, or the name of their column.}
  \item{by}{Two groups to compare, or the name of their column.}
  \item{...}{Any option of the command, with \code{_} for \code{-}: \code{max_time = 60}, \code{seed = 2}, \code{bootstrap = 1000}. A vector is a list, \code{TRUE} is a switch, and a list repeats the option. \code{out} keeps the files in a folder, from which \code{resume = TRUE} goes on.}
  \item{progress}{Whether to show a progress bar.}
}
\value{A list with the data frames \code{edges}, \code{nodes} and \code{fields}, and where asked for \code{bootstrap}, \code{stability} and \code{differences}; the matrix \code{weights}; \code{graph}, which is that matrix, standardized for an ordinal network; \code{converged}, \code{lambda} and \code{summary}. The function can be bootnet's \code{fun}.}
\seealso{\code{\link{mcprox-methods}}}
\examples{
fit_network(mtcars[c("vs", "am", "cyl", "gear")])$edges
}
