package org.mcprox.mixed;

/** The ends of a 95% confidence interval. An end that is not known is NaN. */
public record Interval(double lower, double upper) {}
