package org.mcprox.backend.internal.cuda;

import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcublas.cublasOperation;
import jcuda.jcurand.JCurand;
import jcuda.jcurand.curandGenerator;
import jcuda.jcurand.curandRngType;
import org.mcprox.internal.Streams;

/** cuBLAS and cuRAND, which only mixed models load. Matrices are column by column. */
final class Libraries {
  private static final int PLAIN = cublasOperation.CUBLAS_OP_N;
  private static final int TRANSPOSED = cublasOperation.CUBLAS_OP_T;

  private final Gpu gpu;
  private final cublasHandle blas = new cublasHandle();
  private final curandGenerator generator = new curandGenerator();

  Libraries(Gpu gpu) {
    this.gpu = gpu;
    NativeLibrary.BLAS.load();
    NativeLibrary.RANDOM.load();
    gpu.call("start cuBLAS", () -> JCublas2.cublasCreate(blas));
    gpu.onClose(() -> JCublas2.cublasDestroy(blas));
    gpu.call(
        "start cuRAND",
        () ->
            JCurand.curandCreateGenerator(
                generator, curandRngType.CURAND_RNG_PSEUDO_PHILOX4_32_10));
    gpu.onClose(() -> JCurand.curandDestroyGenerator(generator));
  }

  /** In doubles, y += A x. */
  void addProduct(int rows, int columns, Pointer a, Pointer x, Pointer y) {
    Pointer one = Pointer.to(new double[] {1});
    gpu.launch(
        "multiply by X",
        () -> JCublas2.cublasDgemv(blas, PLAIN, rows, columns, one, a, rows, x, 1, one, y, 1));
  }

  /** In doubles, C = A' B, where A and B have so many rows and C's columns are a stride apart. */
  void crossProduct(
      int rows, Pointer a, int columnsA, Pointer b, int columnsB, Pointer c, int stride) {
    Pointer one = Pointer.to(new double[] {1});
    Pointer zero = Pointer.to(new double[] {0});
    gpu.launch(
        "multiply by X'",
        () ->
            JCublas2.cublasDgemm(
                blas,
                TRANSPOSED,
                PLAIN,
                columnsA,
                columnsB,
                rows,
                one,
                a,
                rows,
                b,
                rows,
                zero,
                c,
                stride));
  }

  /** In floats, C = A B' or C += A B', where A is m x k and B is n x k. */
  void timesTransposed(int m, int n, int k, Pointer a, Pointer b, boolean add, Pointer c) {
    Pointer one = Pointer.to(new float[] {1});
    Pointer kept = Pointer.to(new float[] {add ? 1 : 0});
    gpu.launch(
        "multiply by Z",
        () -> JCublas2.cublasSgemm(blas, PLAIN, TRANSPOSED, m, n, k, one, a, m, b, n, kept, c, m));
  }

  /** Starts the Gaussian draws of a stream. */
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

  /** Fills the array with at least so many of the stream's next N(0, 1) draws. */
  void drawNormals(DeviceArray draws, long count) {
    // cuRAND makes them in pairs.
    long even = count + count % 2;
    if (even > 0) {
      draws.reserve(4 * even);
      gpu.launch(
          "draw Gaussians", () -> JCurand.curandGenerateNormal(generator, draws.at(0), even, 0, 1));
    }
  }
}
