package org.mcprox.backend.internal.cuda;

import jcuda.driver.CUdeviceptr;

/** Products by plain kernels, for where cuBLAS 12 is not installed. */
record KernelProducts(Gpu gpu) implements Products {
  @Override
  public void addProduct(int rows, int columns, CUdeviceptr a, CUdeviceptr x, CUdeviceptr y) {
    gpu.kernel("add_product").run(rows, a, rows, columns, x, y);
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
    int most =
        (int)
            Math.max(
                1,
                Math.min(
                    columnsA,
                    Kernel.MULTIPROCESSOR_TERMS * gpu.info().multiprocessors() / rows / columnsB));
    for (int first = 0; first < columnsA; first += most) {
      long blocks = (long) Math.min(most, columnsA - first) * columnsB;
      gpu.kernel("cross_product")
          .launch(
              Kernel.Grid.of(blocks, Kernel.THREADS, Double.BYTES * Kernel.THREADS),
              a.withByteOffset(8L * rows * first),
              b,
              rows,
              columnsB,
              c.withByteOffset(8L * first),
              stride);
    }
  }

  @Override
  public void timesTransposed(
      int m, int n, int k, CUdeviceptr a, CUdeviceptr b, boolean add, CUdeviceptr c) {
    gpu.kernel("times_transposed").run((long) m * n, a, b, m, n, k, add, c);
  }
}
