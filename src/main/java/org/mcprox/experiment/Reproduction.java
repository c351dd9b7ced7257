package org.mcprox.experiment;

import java.util.List;
import java.util.Map;

/**
 * What one of the paper's experiments gave.
 *
 * @param name "potts" or "mixed"
 * @param runs a curve for each size, solver and repeat
 * @param means a curve for each size and solver: the mean of its runs
 * @param supports for "mixed", the covariates, counted from 1, with a non-zero coefficient: in the
 *     truth, at the minimum, and at the end of each solver's first run
 */
public record Reproduction(
    String name, List<Curve> runs, List<Curve> means, Map<String, List<Integer>> supports) {}
