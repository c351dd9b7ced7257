package org.mcprox.network;

/**
 * How central a node is, and how well the others predict it.
 *
 * @param strength the sum of the sizes of its edges, standardized in an ordinal network
 * @param expectedInfluence the same with their signs, which an edge at a nominal node lacks
 * @param predictability the share of its variance that its fitted conditional distribution explains
 *     in the data: of its score if it is ordinal, and else of its states' indicators
 */
public record NodeSummary(
    String node, double strength, double expectedInfluence, double predictability) {}
