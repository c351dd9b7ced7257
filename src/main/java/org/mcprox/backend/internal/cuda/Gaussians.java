package org.mcprox.backend.internal.cuda;

import jcuda.jcurand.JCurand;
import jcuda.jcurand.curandGenerator;
import jcuda.jcurand.curandRngType;
import org.mcprox.internal.Streams;

/** N(0, 1) draws by cuRAND, which only mixed models load. */
final class Gaussians {
  private final Gpu gpu;
  private final curandGenerator generator = new curandGenerator();

  Gaussians(Gpu gpu) {
    this.gpu = gpu;
    NativeLibrary.RANDOM.load();
    gpu.call(
        "start cuRAND",
        () ->
            JCurand.curandCreateGenerator(
                generator, curandRngType.CURAND_RNG_PSEUDO_PHILOX4_32_10));
    gpu.onClose(() -> JCurand.curandDestroyGenerator(generator));
  }

  /** Starts the draws of a stream. */
  void seed(long stream) {
    // The kernels use the same cipher, so cuRAND must not have their key.
    long key = Streams.child(stream, -1);
    gpu.call(
        "seed cuRAND",
        () -> {
          JCurand.curandSetPseudoRandomGeneratorSeed(generator, key);
          JCurand.curandSetGeneratorOffset(generator, 0);
        });
  }

  /** Fills the array with at least so many of the stream's next draws. */
  void draw(DeviceArray draws, long count) {
    // cuRAND makes them in pairs.
    long even = count + count % 2;
    if (even > 0) {
      draws.reserve(4 * even);
      gpu.launch(
          "draw Gaussians", () -> JCurand.curandGenerateNormal(generator, draws.at(0), even, 0, 1));
    }
  }
}
