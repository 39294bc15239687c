// The choice of instruction set, and the constants that the kernels of every set share.

#include <cstdlib>
#include <string>
#include <vector>

#include "beamgrid/error.hpp"
#include "kernels.hpp"

namespace beamgrid::kernels {
namespace {

// The fastest first.
std::vector<const Kernels*> available() {
#if defined(__x86_64__)
  // A static object of the host may open a grid before the compiler's own start-up code has run.
  [[maybe_unused]] static const bool detected = (__builtin_cpu_init(), true);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return {&avx2, &portable};
  }
#elif defined(__aarch64__)
  return {&neon, &portable};
#endif
  return {&portable};
}

constexpr Lanes all(double value) {
  return {{value, value, value, value}};
}

}  // namespace

const Constants constants{
    all(0x0.fffffffffffffp-1022),
    all(1),
    all(0x1p52),
    all(0x1p52 + 1023),
    all(1.4142135623730951),
    all(0.6931471805599453),
    all(0.34657359027997264),
    // The Chebyshev interpolant of 2 artanh(s)/s in s², up to s = 3 - 2√2. It errs by 4e-16.
    {all(2.0000000000000004), all(0.6666666666655292), all(0.40000000061741614),
     all(0.2857141602110767), all(0.22223434547517906), all(0.18121934431215214),
     all(0.16837659970680488)},
    all(0x1.8p52),
    // 2^f for |f| ≤ 1/2, from that of (2^f - 1)/f. It errs by 6e-16.
    {all(1), all(0.6931471805599462), all(0.24022650695910075), all(0.05550410866465167),
     all(0.009618129107618665), all(0.0013333558200794592), all(0.00015403530424776529),
     all(1.5252672924850737e-05), all(1.3215451633221434e-06), all(1.0205905413765595e-07),
     all(7.070977866508138e-09)},
    all(1 - sum_slack),
    all(1 + sum_slack)};

const Kernels& chosen_kernels() {
  const char* wanted = std::getenv("BEAMGRID_ISA");
  std::string names;
  for (const Kernels* isa : available()) {
    if (wanted == nullptr || *wanted == '\0' || wanted == std::string(isa->name)) return *isa;
    names += std::string(names.empty() ? "" : ", ") + isa->name;
  }
  throw ArgumentError(std::string("BEAMGRID_ISA is \"") + wanted +
                      "\", but this processor has: " + names);
}

}  // namespace beamgrid::kernels
