import org.mcprox.network.Edge;
import org.mcprox.network.Network;
import org.mcprox.network.NetworkFit;
import org.mcprox.simulate.NetworkSimulator;
import org.mcprox.simulate.SimulatedNetwork;

/** Draws rows from a known Ising grid, selects a network, and prints it beside the truth. */
public class RecoverNetwork {
  public static void main(String[] args) {
    SimulatedNetwork truth = NetworkSimulator.ising(9).grid().draw(2000);
    NetworkFit fit = Network.ising(truth.table()).fit();

    System.out.println("edge      fitted    true");
    for (Edge edge : fit.edges()) {
      int from = fit.model().nodes().indexOf(edge.from());
      int to = fit.model().nodes().indexOf(edge.to());
      System.out.printf(
          "%s - %s  %7.3f %7.3f%n", edge.from(), edge.to(), edge.weight(), truth.weight(from, to));
    }
    System.out.println(fit.summary().verdict());
  }
}
