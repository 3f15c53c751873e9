// OpenBLAS, loaded only when a matrix is to be factored, and only where it is safe to use. It does
// not report a failure to get memory or a thread: it waits for ever, or kills the process.
#pragma once

#include <cstddef>

namespace spinfinity::solvers {

struct OpenBlas {
  void (*dgetrf)(const int* m, const int* n, double* a, const int* lda, int* pivots, int* info);
  /// The last argument is Fortran's hidden length of the text.
  void (*dgetrs)(const char* transpose, const int* n, const int* count, const double* a,
                 const int* lda, const int* pivots, double* b, const int* ldb, int* info,
                 std::size_t);
  void (*dlacn2)(const int* n, double* v, double* x, int* signs, double* estimate, int* request,
                 int* state);
  int (*get_threads)();
  void (*set_threads)(int count);
};

/// Null if it is not installed, or if the address space is limited: it maps 128 MiB for each
/// thread.
const OpenBlas* openblas();

/// OpenBLAS has one thread count for the whole process, and the count changes the last bits. This
/// holds the count for as long as it lives. Holders of one count run together, and others wait.
/// The last one restores the count that it found, since NumPy may be using the same library.
class BlasThreads {
 public:
  /// It takes fewer if the system would not start so many.
  BlasThreads(const OpenBlas& blas, int count);
  ~BlasThreads();
  BlasThreads(const BlasThreads&) = delete;
  BlasThreads& operator=(const BlasThreads&) = delete;

 private:
  const OpenBlas& blas_;
};

}  // namespace spinfinity::solvers
