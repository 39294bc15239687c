// The same evaluator in a CUDA kernel, one point to a thread. After run.sh:
//
//     nvcc -I exported -c kernel.cu
#include "fccee_zh_2025.c"

// Fills phi_bar[point * FCCEE_ZH_2025_COMPONENTS + component] for the electron.
__global__ void electron_density(int count, const double* omx, double mu2, double* phi_bar,
                                 int* status) {
  const int point = blockIdx.x * blockDim.x + threadIdx.x;
  if (point >= count) return;
  status[point] = fccee_zh_2025_eval(-1, 11, 1 - omx[point], omx[point], mu2,
                                     phi_bar + point * FCCEE_ZH_2025_COMPONENTS, nullptr);
}
