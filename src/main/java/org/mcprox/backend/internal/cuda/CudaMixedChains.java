package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jcuda.Pointer;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.internal.Streams;

/** A mixed model's chains on a GPU. The design, the data and the chains all stay there. */
final class CudaMixedChains implements MixedChains {

  private final Arena arena;
  private final Gpu gpu;
  private final Gaussians gaussians;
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

  CudaMixedChains(Arena arena, Products products, Gaussians gaussians, Shape shape) {
    if (shape.rows() == 0 || shape.chains() <= 0) {
      throw new IllegalArgumentException("a mixed model needs rows and chains");
    }
    this.arena = arena;
    this.gaussians = gaussians;
    this.shape = shape;
    gpu = arena.gpu();
    fixed = new FixedEffects(arena, products, shape);
    state = new MixedState(arena, shape, fixed);
    int term = 0;
    int effect = 0;
    for (Block block : shape.blocks()) {
      blocks.add(new RandomBlock(arena, products, state, block, term, effect));
      term += block.width();
      effect += block.effects();
    }
    shifts = new ShiftWaves(arena, state, shape);
    sums = new MixedSums(arena, shape, state, blocks);
    factorValues =
        arena.array(
            shape.blocks().stream().mapToLong(block -> 4L * block.width() * block.width()).sum());
    tilts = arena.array(0);
    trialCounts = arena.array(0);
    drawn = arena.array(0);
    arena.then(() -> fixed.setCoefficients(new double[shape.columns().length]));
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
  public void setLaw(RowLaw law) {
    state.law = law;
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
    state.effects.read(0, HostArray.of(byEffect));
    for (int chain = 0; chain < state.chains; chain++) {
      for (int effect = 0; effect < effects; effect++) {
        states[chain][effect] = byEffect[effect * state.chains + chain];
      }
    }
  }

  @Override
  public void sweep(int sweeps, long stream) {
    gaussians.seed(stream);
    for (int sweep = 0; sweep < sweeps; sweep++) {
      launchSweep(sweep, stream);
    }
    gpu.finish();
  }

  @Override
  public void accumulate(int sweeps, long stream, Sums[] groups) {
    sums.begin(groups.length);
    gaussians.seed(stream);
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
    Object[] predictor = {tilts.set(z), none, none, none, 0, z.length, 1};
    gpu.kernel("polya_gamma")
        .run(
            z.length,
            predictor,
            trialCounts.set(trials),
            0,
            Streams.child(stream, 0),
            drawn.reserve(4L * z.length));
    drawn.read(0, HostArray.of(draws));
  }

  @Override
  public void drawGaussian(long stream, float[] draws) {
    gaussians.seed(stream);
    gaussians.draw(drawn, draws.length);
    drawn.read(0, HostArray.of(draws));
  }

  @Override
  public void close() {
    arena.close();
  }

  private void launchSweep(int sweep, long stream) {
    if (blocks.isEmpty()) {
      return;
    }
    gaussians.draw(state.normals, ((long) shape.effects() + shifts.count()) * state.chains);
    if (state.augmented) {
      gpu.kernel("polya_gamma")
          .run(
              (long) state.rows * state.chains,
              state.predictor(),
              state.trials,
              sweep,
              Streams.child(stream, 0),
              state.rowValues);
      blocks.forEach(RandomBlock::draw);
    } else {
      for (int block = 0; block < blocks.size(); block++) {
        blocks.get(block).update(sweep, Streams.child(stream, block));
      }
    }
    shifts.draw();
  }
}
