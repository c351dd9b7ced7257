package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jcuda.Pointer;
import org.mcprox.backend.internal.MixedChains;

/** Polya-Gamma Gibbs chains on a GPU. The design, the data and the chains all stay there. */
final class CudaMixedChains implements MixedChains {
  private final Arena arena;
  private final Gpu gpu;
  private final Libraries libraries;
  private final Shape shape;
  private final FixedEffects fixed;
  private final MixedState state;
  private final List<RandomBlock> blocks = new ArrayList<>();
  private final ShiftWaves shifts;
  private final MixedSums sums;
  private final DeviceArray factorValues;

  // For draws outside a sweep.
  private final DeviceArray tilts;
  private final DeviceArray trialCounts;
  private final DeviceArray drawn;

  CudaMixedChains(Arena arena, Libraries libraries, Shape shape) {
    if (shape.rows() == 0 || shape.chains() <= 0) {
      throw new IllegalArgumentException("a mixed model needs rows and chains");
    }
    this.arena = arena;
    this.libraries = libraries;
    this.shape = shape;
    gpu = arena.gpu();
    fixed = new FixedEffects(arena, libraries, shape);
    state = new MixedState(arena, shape, fixed.predictor());
    int term = 0;
    int effect = 0;
    for (Block block : shape.blocks()) {
      blocks.add(new RandomBlock(arena, libraries, state, block, term, effect));
      term += block.width();
      effect += block.effects();
    }
    shifts = new ShiftWaves(arena, state, shape.effects());
    sums = new MixedSums(arena, shape, state, blocks);
    factorValues = arena.array();
    tilts = arena.array();
    trialCounts = arena.array();
    drawn = arena.array();
    state.loadings.zeros(4L * state.terms * state.rows);
    fixed.setCoefficients(new double[shape.columns().length]);
  }

  static long bytes(Shape shape) {
    return shape.rows() * (8L * shape.columns().length + 4L * shape.chains() + 32)
        + shape.blocks().stream().mapToLong(block -> RandomBlock.bytes(block, shape.chains())).sum()
        + MixedSums.bytes(shape);
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public void setModel(double[] beta, double[][] factors, Shifts newShifts) {
    fixed.setCoefficients(beta);
    float[] joined = new float[Arrays.stream(factors).mapToInt(factor -> factor.length).sum()];
    int at = 0;
    for (double[] factor : factors) {
      for (double entry : factor) {
        joined[at++] = (float) entry;
      }
    }
    factorValues.set(joined);
    long offset = 0;
    for (int block = 0; block < blocks.size(); block++) {
      blocks.get(block).setFactor(factorValues.at(offset));
      offset += 4L * factors[block].length;
    }
    shifts.set(newShifts);
  }

  @Override
  public void setStates(double[][] states) {
    int effects = shape.effects();
    float[] byEffect = new float[Math.multiplyExact(effects, state.chains)];
    for (int chain = 0; chain < state.chains; chain++) {
      for (int effect = 0; effect < effects; effect++) {
        byEffect[effect * state.chains + chain] = (float) states[chain][effect];
      }
    }
    state.effects.set(byEffect);
  }

  @Override
  public void getStates(double[][] states) {
    int effects = shape.effects();
    float[] byEffect = new float[Math.multiplyExact(effects, state.chains)];
    read(state.effects, byEffect);
    for (int chain = 0; chain < state.chains; chain++) {
      for (int effect = 0; effect < effects; effect++) {
        states[chain][effect] = byEffect[effect * state.chains + chain];
      }
    }
  }

  @Override
  public void sweep(int sweeps, long stream) {
    libraries.seed(stream);
    for (int sweep = 0; sweep < sweeps; sweep++) {
      launchSweep(sweep, stream);
    }
    gpu.finish();
  }

  @Override
  public void accumulate(int sweeps, long stream, Sums[] groups) {
    sums.begin(groups.length);
    libraries.seed(stream);
    if (sweeps == 0) {
      sums.add();
    }
    for (int sweep = 0; sweep < sweeps; sweep++) {
      launchSweep(sweep, stream);
      sums.add();
    }
    sums.read(groups);
  }

  @Override
  public void crossProducts(int[] columns, double[][] vectors, double[][] products) {
    fixed.crossProducts(columns, vectors, products);
  }

  @Override
  public void drawPolyaGamma(int[] trials, float[] z, long stream, float[] draws) {
    Pointer none = DeviceArray.NONE;
    gpu.kernel("polya_gamma")
        .run(
            z.length,
            tilts.set(z),
            none,
            none,
            none,
            0,
            z.length,
            1,
            trialCounts.set(trials),
            0,
            stream,
            drawn.reserve(4L * z.length));
    read(drawn, draws);
  }

  @Override
  public void drawGaussian(long stream, float[] draws) {
    libraries.seed(stream);
    libraries.drawNormals(drawn, draws.length);
    read(drawn, draws);
  }

  @Override
  public void close() {
    arena.close();
  }

  private void launchSweep(int sweep, long stream) {
    if (blocks.isEmpty()) {
      return;
    }
    libraries.drawNormals(state.normals, ((long) shape.effects() + shifts.count()) * state.chains);
    gpu.kernel("polya_gamma")
        .run(
            (long) state.rows * state.chains,
            state.predictor(),
            state.trials,
            sweep,
            stream,
            state.rowValues);
    blocks.forEach(RandomBlock::draw);
    shifts.draw();
  }

  private void read(DeviceArray array, float[] values) {
    gpu.finish();
    array.read(0, Pointer.to(values), 4L * values.length);
  }
}
