package org.mcprox.backend.internal;

/**
 * Moves between modes that single-site updates rarely cross, for Ising and Potts networks.
 *
 * <p>Two states are picked, and swapped or not within each cluster of sites. Clusters are whole
 * components, whose couplings a swap leaves as they are, or those of Swendsen and Wang (1987). Only
 * the fields then decide the swap.
 *
 * @param component for each site, the lowest site that it is connected to
 * @param fields those of the model once its couplings are written as rewards for agreeing
 * @param bondChances for each edge, negative if it bonds ends that differ
 */
@SuppressWarnings("ArrayRecordComponent")
public record Clusters(Pairs edges, int[] component, double[] fields, double[] bondChances) {
  public static boolean suit(Interaction interaction) {
    return interaction.kind() == Interaction.Kind.ISING
        || interaction.kind() == Interaction.Kind.POTTS;
  }

  public static Clusters of(
      Interaction interaction, Pairs edges, double[] weights, double[] siteFields) {
    double[] fields = siteFields.clone();
    double[] chances = new double[edges.size()];
    boolean ising = interaction.kind() == Interaction.Kind.ISING;
    for (int edge = 0; edge < chances.length; edge++) {
      double reward = weights[edge] / (ising ? 2 : 1);
      chances[edge] = Math.copySign(Math.expm1(-Math.abs(reward)), reward);
      if (ising) {
        fields[2 * edges.low()[edge] + 1] += reward;
        fields[2 * edges.high()[edge] + 1] += reward;
      }
    }
    return new Clusters(
        edges,
        Colouring.of(fields.length / interaction.states(), edges).component(),
        fields,
        chances);
  }
}
