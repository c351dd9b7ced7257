package org.mcprox.fit;

/** One lambda of a path. Under EBIC and BIC, the selected point describes the reported model. */
public interface PathPoint {
  double lambda();

  /** The number of penalized parameters that are not zero. */
  int nonZeros();

  /** Of the refit on this support, or held out under cross-validation. */
  LogLikelihood logLikelihood();

  /** The selection criterion, on the scale of -2 log-likelihood. The lowest wins. */
  double criterion();

  /** The criterion of the lasso's own support, before the search. It is what selects lambda. */
  double unprunedCriterion();

  boolean selected();
}
