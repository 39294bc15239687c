// The same evaluator in a CUDA kernel, one point to a thread. After run.sh:
//
//     nvcc -I fcc240 -c kernel.cu
#include "fcce240ll.c"

// Fills phi_bar[point * FCCE240LL_COMPONENTS + component] for the electron.
__global__ void electron_density(int count, const double* omx, double mu2, double* phi_bar,
                                 int* status) {
  const int point = blockIdx.x * blockDim.x + threadIdx.x;
  if (point >= count) return;
  status[point] = fcce240ll_eval(-1, 11, 1 - omx[point], omx[point], mu2,
                                 phi_bar + point * FCCE240LL_COMPONENTS, nullptr);
}
