package org.mcprox.protein;

/**
 * A pair of sites with its contact score.
 *
 * @param first the lower site's number, as in {@link ProteinModel#numbers}
 */
public record Contact(int first, int second, double score) {}
