#include "isa.hpp"

#include <cstdlib>
#include <string>

#include "beamgrid/error.hpp"

namespace beamgrid::detail {

std::vector<Isa> available_isas() {
  std::vector<Isa> isas;
#if defined(__x86_64__)
  // A static object of the host may open a grid before the compiler's own start-up code has run.
  [[maybe_unused]] static const bool detected = (__builtin_cpu_init(), true);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    isas.push_back({"avx2", kernels::avx2});
  }
#endif
  isas.push_back({"portable", kernels::portable});
  return isas;
}

Isa chosen_isa() {
  const char* wanted = std::getenv("BEAMGRID_ISA");
  std::string names;
  for (const Isa& isa : available_isas()) {
    if (wanted == nullptr || *wanted == '\0' || wanted == std::string(isa.name)) return isa;
    names += std::string(names.empty() ? "" : ", ") + isa.name;
  }
  throw ArgumentError(std::string("BEAMGRID_ISA is \"") + wanted +
                      "\", but this processor has: " + names);
}

}  // namespace beamgrid::detail
