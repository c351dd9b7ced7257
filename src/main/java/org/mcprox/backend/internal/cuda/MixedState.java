package org.mcprox.backend.internal.cuda;

import java.util.List;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.RowLaw;

/** The arrays that all blocks of a mixed model share on the device: see kernels/predictor.cuh. */
final class MixedState {
  final int rows;
  final int chains;
  final int terms;

  /** [term][row]: Z, and Z F. */
  final DeviceArray rawLoadings;

  final DeviceArray loadings;

  /** [row]: successes less half the trials. */
  final DeviceArray kappa;

  final DeviceArray successes;
  final DeviceArray trials;

  /** [effect][chain]. */
  final DeviceArray effects;

  /** [row][chain]: the Polya-Gamma draws during a sweep, and then the residuals. */
  final DeviceArray rowValues;

  /** [effect, then shift][chain]: one sweep's N(0, 1) draws. */
  final DeviceArray normals;

  /** What count_rows writes; empty if the chains are augmented. */
  final DeviceArray countValues;

  final boolean augmented;
  RowLaw law;

  private final FixedEffects fixed;
  private final DeviceArray effectOf;

  MixedState(Arena arena, MixedChains.Shape shape, FixedEffects fixed) {
    this.fixed = fixed;
    augmented = shape.isAugmented();
    law = shape.law();
    rows = shape.rows();
    chains = shape.chains();
    terms = shape.blocks().stream().mapToInt(MixedChains.Block::width).sum();
    float[] halves = new float[rows];
    for (int row = 0; row < rows; row++) {
      halves[row] = (float) (shape.successes()[row] - shape.trials()[row] / 2.0);
    }
    kappa = arena.array(HostArray.of(halves));
    successes = arena.array(HostArray.of(shape.successes()));
    trials = arena.array(HostArray.of(shape.trials()));
    effects = arena.zeros(4L * shape.effects() * chains);
    rowValues = arena.array(4L * rows * chains);
    countValues = arena.array(augmented ? 0 : 24L * rows * chains);
    normals =
        arena.array(4 * ((shape.effects() + ShiftWaves.plannedEntries(shape) / 2) * chains + 1));
    loadings = arena.zeros(4L * terms * rows);
    rawLoadings = arena.array(4L * terms * rows);
    effectOf = arena.array(4L * terms * rows);
    arena.then(() -> sendTerms(shape.blocks()));
  }

  /** The kernels' PREDICTOR_PARAMETERS. */
  Object[] predictor() {
    return new Object[] {fixed.predictor(), loadings, effectOf, effects, terms, rows, chains};
  }

  /** The kernels' COUNTS_PARAMETERS. */
  Object[] counts() {
    return new Object[] {
      predictor(), fixed.doubles(), successes, trials, law.saturation(), law.dispersed()
    };
  }

  private void sendTerms(List<MixedChains.Block> blocks) {
    float[] values = new float[rows];
    int[] indices = new int[rows];
    long offset = 0;
    int firstEffect = 0;
    for (MixedChains.Block block : blocks) {
      for (int a = 0; a < block.width(); a++, offset += 4L * rows) {
        for (int row = 0; row < rows; row++) {
          values[row] = (float) block.loadings()[a][row];
          indices[row] = firstEffect + block.level()[row] * block.width() + a;
        }
        rawLoadings.write(offset, HostArray.of(values));
        effectOf.write(offset, HostArray.of(indices));
      }
      firstEffect += block.effects();
    }
  }
}
