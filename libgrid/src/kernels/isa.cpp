#include "isa.hpp"

#include <cstdlib>
#include <string>
#include <vector>

#include "beamgrid/error.hpp"

namespace beamgrid::detail {
namespace {

// The fastest first.
std::vector<const kernels::Kernels*> available() {
#if defined(__x86_64__)
  // A static object of the host may open a grid before the compiler's own start-up code has run.
  [[maybe_unused]] static const bool detected = (__builtin_cpu_init(), true);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return {&kernels::avx2, &kernels::portable};
  }
#elif defined(__aarch64__)
  return {&kernels::neon, &kernels::portable};
#endif
  return {&kernels::portable};
}

}  // namespace

const kernels::Kernels& chosen_kernels() {
  const char* wanted = std::getenv("BEAMGRID_ISA");
  std::string names;
  for (const kernels::Kernels* isa : available()) {
    if (wanted == nullptr || *wanted == '\0' || wanted == std::string(isa->name)) return *isa;
    names += std::string(names.empty() ? "" : ", ") + isa->name;
  }
  throw ArgumentError(std::string("BEAMGRID_ISA is \"") + wanted +
                      "\", but this processor has: " + names);
}

}  // namespace beamgrid::detail
