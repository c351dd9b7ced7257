\name{mcprox-methods}
\alias{mcprox-methods}
\alias{save_fit}
\alias{tidy}
\title{Use a Fit}
\description{
\code{save_fit} writes the command's files, with \file{report.html}. A fit also survives \code{saveRDS}.

Every fit has \code{print}, \code{summary}, \code{plot}, \code{tidy}, \code{nobs}, \code{predict} and \code{simulate}, and \code{logLik} where that is known.
\describe{
\item{Networks}{\code{coef} and \code{confint} are of the edges. \code{predict(fit, newdata)} gives the distribution of each missing cell, and \code{simulate(fit, nsim)} gives \code{nsim} rows. \code{plot} uses qgraph if that is installed.}
\item{Mixed models}{\code{coef}, \code{vcov} and \code{confint} are of the fixed effects. \code{anova} compares fits. \code{predict(fit, newdata, type)} and \code{fitted} give means, or with \code{type = "link"} their links; a new group is averaged over its effects. \code{simulate(fit, nsim, seed, newdata)} draws new effects and responses.}
\item{Families}{\code{predict(fit, sequences)} gives energies, \code{predict(fit, mutants = c("W2A", "W2A:A11W"))} their changes, and \code{predict(fit, sequence, mutants = TRUE)} those of all single mutants.}
}
\code{confint(fit, method = "boot")} gives the percentile intervals of a fit with \code{bootstrap}.
}
\usage{save_fit(fit, folder)}
\arguments{
  \item{fit}{A fit.}
  \item{folder}{A new or empty folder.}
}
\value{The folder, invisibly.}
