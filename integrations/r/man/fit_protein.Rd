\name{fit_protein}
\alias{fit_protein}
\title{Fit a Potts Model of a Protein or RNA Family}
\description{Gives contacts, the effects of mutations, and new sequences.}
\usage{fit_protein(alignment, weights = NULL, ..., progress = interactive())}
\arguments{
  \item{alignment}{A file's name, or a vector of aligned sequences.}
  \item{weights}{The sequences' weights, or their file, in place of reweighting.}
  \item{...}{Any option of the command, with \code{_} for \code{-}: \code{max_time = 60}, \code{seed = 2}, \code{bootstrap = 1000}. A vector is a list, \code{TRUE} is a switch, and a list repeats the option. \code{out} keeps the files in a folder, from which \code{resume = TRUE} goes on.}
  \item{progress}{Whether to show a progress bar.}
}
\value{A list with the data frame \code{contacts}, best first; \code{converged}, \code{lambda} and \code{summary}.}
\seealso{\code{\link{mcprox-methods}}}
