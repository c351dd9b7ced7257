package org.mcprox.fit;

/** How lambda is chosen from a path. */
public enum Selection {
  /** The extended Bayesian information criterion of each support's refit. */
  EBIC,
  /** The Bayesian information criterion of each support's refit. */
  BIC,
  /** The held-out log-likelihood in five-fold cross-validation. */
  CV
}
