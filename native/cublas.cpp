// A stand-in for the few cuBLAS calls that mcprox makes. Matrices are column by column.
#include "standin.h"

namespace {

enum Status { SUCCESS = 0, NOT_INITIALIZED = 1, ALLOC_FAILED = 3, INVALID_VALUE = 7, EXECUTION_FAILED = 13 };
enum Operation { PLAIN = 0, TRANSPOSED = 1 };

template <class T>
bool holds_matrix(const char* call, const T* matrix, int rows, int columns, int leading) {
  if (rows < 1 || columns < 1 || leading < rows) {
    return standin_violation("%s: a matrix of %d x %d with leading dimension %d", call, rows, columns, leading);
  }
  return standin_holds(call, matrix, ((size_t)(columns - 1) * leading + rows) * sizeof(T), sizeof(T));
}

template <class T>
Status gemm(const char* call, void* handle, int op_a, int op_b, int m, int n, int k, T alpha, const T* a,
            size_t lda, const T* b, size_t ldb, T beta, T* c, size_t ldc) {
  Lock lock;
  if (standin_enter(call)) return EXECUTION_FAILED;
  if (!standin_owns(call, handle)) return NOT_INITIALIZED;
  if ((op_a | op_b) & ~TRANSPOSED) return standin_violation("%s: no such operation", call), INVALID_VALUE;
  if (!holds_matrix(call, a, op_a ? k : m, op_a ? m : k, lda) || !holds_matrix(call, b, op_b ? n : k, op_b ? k : n, ldb) ||
      !holds_matrix(call, c, m, n, ldc)) {
    return INVALID_VALUE;
  }
  size_t b_down = op_b ? ldb : 1, b_across = op_b ? 1 : ldb;
  for (int j = 0; j < n; j++) {
    T* column = c + j * ldc;
    // With beta = 0, C is not read, and may hold NaN.
    for (int i = 0; i < m; i++) column[i] = beta == 0 ? 0 : beta * column[i];
    if (op_a == PLAIN) {
      for (int l = 0; l < k; l++) {
        T factor = alpha * b[l * b_down + j * b_across];
#pragma omp simd
        for (int i = 0; i < m; i++) column[i] += a[i + l * lda] * factor;
      }
    } else {
      for (int i = 0; i < m; i++) {
        T sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int l = 0; l < k; l++) sum += a[l + i * lda] * b[l * b_down + j * b_across];
        column[i] += alpha * sum;
      }
    }
  }
  return SUCCESS;
}

}  // namespace

EXPORT Status cublasCreate_v2(char** handle) {
  Lock lock;
  if (standin_enter(__func__)) return ALLOC_FAILED;
  standin_adopt(*handle = new char);
  return SUCCESS;
}

EXPORT Status cublasDestroy_v2(char* handle) {
  Lock lock;
  if (!standin_owns(__func__, handle)) return NOT_INITIALIZED;
  standin_disown(handle);
  delete handle;
  return SUCCESS;
}

// JCublas asks before each call whether scalars are on the host, which is 0.
EXPORT Status cublasGetPointerMode_v2(void*, int* mode) { return *mode = 0, SUCCESS; }

EXPORT Status cublasSgemm_v2(void* handle, int op_a, int op_b, int m, int n, int k, const float* alpha,
                             const float* a, int lda, const float* b, int ldb, const float* beta, float* c, int ldc) {
  return gemm(__func__, handle, op_a, op_b, m, n, k, *alpha, a, lda, b, ldb, *beta, c, ldc);
}

EXPORT Status cublasDgemm_v2(void* handle, int op_a, int op_b, int m, int n, int k, const double* alpha,
                             const double* a, int lda, const double* b, int ldb, const double* beta, double* c, int ldc) {
  return gemm(__func__, handle, op_a, op_b, m, n, k, *alpha, a, lda, b, ldb, *beta, c, ldc);
}

EXPORT Status cublasDgemv_v2(void* handle, int op, int m, int n, const double* alpha, const double* a, int lda,
                             const double* x, int x_step, const double* beta, double* y, int y_step) {
  if (x_step != 1 || y_step != 1) return standin_violation("%s: strides are not implemented", __func__), INVALID_VALUE;
  int outputs = op ? n : m, inputs = op ? m : n;
  return gemm(__func__, handle, op, PLAIN, outputs, 1, inputs, *alpha, a, lda, x, inputs, *beta, y, outputs);
}
