package org.mcprox.backend.internal.cuda;

import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcublas.cublasOperation;

/** Products by cuBLAS, once it is loaded. */
final class BlasProducts implements Products {
  private static final int PLAIN = cublasOperation.CUBLAS_OP_N;
  private static final int TRANSPOSED = cublasOperation.CUBLAS_OP_T;

  private final Gpu gpu;
  private final cublasHandle blas = new cublasHandle();

  BlasProducts(Gpu gpu) {
    this.gpu = gpu;
    gpu.call("start cuBLAS", () -> JCublas2.cublasCreate(blas));
    gpu.onClose(() -> JCublas2.cublasDestroy(blas));
  }

  @Override
  public void addProduct(int rows, int columns, CUdeviceptr a, CUdeviceptr x, CUdeviceptr y) {
    Pointer one = Pointer.to(new double[] {1});
    gpu.launch(
        "multiply by X",
        () -> JCublas2.cublasDgemv(blas, PLAIN, rows, columns, one, a, rows, x, 1, one, y, 1));
  }

  @Override
  public void crossProduct(
      int rows,
      CUdeviceptr a,
      int columnsA,
      CUdeviceptr b,
      int columnsB,
      CUdeviceptr c,
      int stride) {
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

  @Override
  public void timesTransposed(
      int m, int n, int k, CUdeviceptr a, CUdeviceptr b, boolean add, CUdeviceptr c) {
    Pointer one = Pointer.to(new float[] {1});
    Pointer kept = Pointer.to(new float[] {add ? 1 : 0});
    gpu.launch(
        "multiply by Z",
        () -> JCublas2.cublasSgemm(blas, PLAIN, TRANSPOSED, m, n, k, one, a, m, b, n, kept, c, m));
  }
}
