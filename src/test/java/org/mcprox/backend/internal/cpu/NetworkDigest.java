package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.TestNetwork;

/** Runs every Ising and Potts kernel and prints a hash of the results, to compare JVMs by. */
final class NetworkDigest {
  private NetworkDigest() {}

  public static void main(String[] arguments) {
    try (Backend backend =
        arguments[0].equals("vector")
            ? CpuBackend.vector(1)
            : CpuBackend.fastest(1, System.out::println)) {
      System.out.println(backend.description() + " " + of(backend));
    }
  }

  static int of(Backend backend) {
    int hash = ofFullPotts(backend);
    for (TestNetwork network :
        List.of(
            TestNetwork.random(19, Interaction.ising(), 0.7, 1, 2, 1),
            TestNetwork.random(30, Interaction.ising(), 0.15, 2, 1, 5),
            TestNetwork.random(11, Interaction.potts(6), 0.8, 1, 1, 2),
            TestNetwork.random(21, Interaction.potts(20), 0.15, 4, 0, 3),
            TestNetwork.random(6, TestNetwork.table(3), 0.3, 1, 1, 4))) {
      try (NetworkChains chains = network.open(backend, 384)) {
        chains.sweep(1, 1);
        hash = 31 * hash + Arrays.hashCode(network.scan(chains, 6, 2));
        chains.weigh(new SplittableRandom(5).doubles(384).toArray());
        hash = 31 * hash + Arrays.hashCode(network.run(chains, 5, 2, 3));
        hash = 31 * hash + Arrays.hashCode(network.scan(chains, 2, 4));
        hash = 31 * hash + Arrays.hashCode(TestNetwork.statesOf(chains));
      }
    }
    return hash;
  }

  /** Vectors below 512 bits have a way of their own to sum the couplings. */
  private static int ofFullPotts(Backend backend) {
    DenseChains.Shape shape = new DenseChains.Shape(35, 21, 64);
    SplittableRandom random = new SplittableRandom(6);
    float[] couplings = new float[shape.couplings()];
    for (int at = 0; at < couplings.length; at++) {
      couplings[at] = random.nextFloat(-0.5f, 0.5f);
    }
    byte[] states = new byte[shape.sites() * shape.chains()];
    try (DenseChains chains = backend.denseChains(shape)) {
      chains.setModel(couplings, new float[shape.sites() * shape.states()]);
      chains.sweep(2, 1);
      chains.getStates(states);
    }
    return Arrays.hashCode(states);
  }
}
