package org.mcprox.fit;

/**
 * A term that the criterion hardly decides: some model that differs in it is nearly as good.
 *
 * @param term a coefficient's name, or an edge's two nodes with " -- " between them
 * @param selected whether the reported model has it
 * @param margin how much higher that other model's criterion is: less than 2
 */
public record CloseCall(String term, boolean selected, double margin) {}
