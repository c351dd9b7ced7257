package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import jcuda.Pointer;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.internal.Streams;

/** Polya-Gamma Gibbs chains on a GPU. The design, the data and the chains all stay there. */
final class CudaMixedChains implements MixedChains {
  /**
   * The Polya-Gamma draws that a thread, and a multiprocessor, make in a few hundredths of a
   * second.
   */
  private static final int THREAD_DRAWS = 1 << 14;

  private static final double MULTIPROCESSOR_DRAWS = 2e6;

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
  private final int[] trialRuns;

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
    state = new MixedState(arena, shape, fixed.predictor());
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
    trialRuns = trialRuns(shape.trials(), shape.chains());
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
    launchPolyaGamma(
        z.length,
        predictor,
        trialCounts.set(trials),
        trialRuns(trials, 1),
        0,
        stream,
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
    launchPolyaGamma(
        (long) state.rows * state.chains,
        state.predictor(),
        state.trials,
        trialRuns,
        sweep,
        stream,
        state.rowValues);
    blocks.forEach(RandomBlock::draw);
    shifts.draw();
  }

  /** Where the launches of one draw begin and end among a row's trials, so that each is short. */
  private int[] trialRuns(int[] trials, int chains) {
    int largest = Arrays.stream(trials).max().orElse(0);
    IntStream.Builder bounds = IntStream.builder().add(0);
    int done = 0;
    do {
      int from = done;
      long busy = 1 + chains * Arrays.stream(trials).filter(count -> count > from).count();
      double affordable = MULTIPROCESSOR_DRAWS * gpu.info().multiprocessors() / busy;
      done += (int) Math.max(1, Math.min(affordable, Math.min(THREAD_DRAWS, largest - done)));
      bounds.add(done);
    } while (done < largest);
    return bounds.build().toArray();
  }

  private void launchPolyaGamma(
      long threads,
      Object[] predictor,
      DeviceArray trials,
      int[] runs,
      int sweep,
      long stream,
      DeviceArray draws) {
    for (int run = 0; run + 1 < runs.length; run++) {
      gpu.kernel("polya_gamma")
          .run(
              threads,
              predictor,
              trials,
              runs[run],
              runs[run + 1] - runs[run],
              sweep,
              Streams.child(stream, run),
              draws);
    }
  }
}
