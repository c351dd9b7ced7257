\name{fit_mixed}
\alias{fit_mixed}
\title{Fit a Mixed Model of Binary Outcomes or Counts}
\description{Maximizes the true likelihood, with no Laplace approximation, and selects terms if asked.}
\usage{fit_mixed(formula, data, family = stats::binomial, lambda = NULL,
          select = NULL, weights = NULL, ..., progress = interactive())}
\arguments{
  \item{formula}{As in lme4.}
  \item{data}{A data frame. Every factor, ordered or not, has treatment contrasts with its first level. A labelled column is a factor if all its values have labels.}
  \item{family}{\code{binomial}, \code{poisson} or \code{"negbin"}.}
  \item{lambda}{The penalty. It is 0 unless \code{select} is given.}
  \item{select}{\code{"ebic"}, \code{"bic"} or \code{"cv"}: how to select the fixed effects.}
  \item{weights}{As in glmer: the trials of which the response is a proportion.}
  \item{...}{Any option of the command, with \code{_} for \code{-}: \code{max_time = 60}, \code{seed = 2}, \code{bootstrap = 1000}. A vector is a list, \code{TRUE} is a switch, and a list repeats the option. \code{out} keeps the files in a folder, from which \code{resume = TRUE} goes on.}
  \item{progress}{Whether to show a progress bar.}
}
\value{A list with the data frames \code{coefficients}, \code{random}, \code{effects} and, where asked for, \code{bootstrap}; \code{converged}, \code{lambda} and \code{summary}.}
\seealso{\code{\link{mcprox-methods}}}
\examples{
fit_mixed(count ~ 1 + (1 | spray), InsectSprays, family = poisson)
}
