package org.mcprox.backend.internal.cuda;

import jcuda.driver.CUdeviceptr;

/** The matrix products of mixed models. Matrices are column by column. */
interface Products {
  /** In doubles, y += A x. */
  void addProduct(int rows, int columns, CUdeviceptr a, CUdeviceptr x, CUdeviceptr y);

  /** In doubles, C = A' B, where A and B have so many rows and C's columns are a stride apart. */
  void crossProduct(
      int rows,
      CUdeviceptr a,
      int columnsA,
      CUdeviceptr b,
      int columnsB,
      CUdeviceptr c,
      int stride);

  /** In floats, C = A B' or C += A B', where A is m x k and B is n x k. */
  void timesTransposed(
      int m, int n, int k, CUdeviceptr a, CUdeviceptr b, boolean add, CUdeviceptr c);
}
