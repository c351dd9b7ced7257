package org.mcprox.backend.internal.cpu;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.TestNetwork;

/** Prints the bytes that a round of calls to the vector kernels allocates, once they are warm. */
final class WarmAllocation {
  private WarmAllocation() {}

  public static void main(String[] arguments) {
    long bytes = of(Integer.parseInt(arguments[0]), Double.parseDouble(arguments[1]));
    System.out.println("allocated " + bytes + " bytes");
  }

  /**
   * Vector code allocates until it is compiled, so this repeats the calls for as long as needed.
   */
  private static long of(int states, double fieldBound) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Interaction kind = states == 2 ? Interaction.ising() : Interaction.potts(states);
    TestNetwork network = TestNetwork.random(16, kind, states == 2 ? 0.4 : 0.2, 1, fieldBound, 1);
    double[] pairSums = new double[network.edges().size()];
    double[] stateSums = new double[network.fields().length];
    float[] allPairs = new float[Pairs.count(16)];
    byte[] cells = new byte[16 * 128];
    long allocated = Long.MAX_VALUE;
    try (Backend backend = CpuBackend.vector(1);
        NetworkChains chains = network.open(backend, 128)) {
      for (int call = 0; call < 50_000 && allocated > 0; call++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        network.applyTo(chains);
        chains.sweep(1, call);
        chains.accumulate(2, call, network.edges(), 1, pairSums, stateSums);
        chains.scan(2, call, allPairs, stateSums);
        chains.getStates(cells);
        chains.setStates(cells);
        allocated = threads.getCurrentThreadAllocatedBytes() - before;
      }
    }
    return allocated;
  }
}
