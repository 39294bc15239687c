// Times `beamgrid xsec` on one core, with the opening of the grid. The baseline is Monte Carlo with
// the reader's endpoint mapping, whose time is scaled to an error of 1e-6.
//
//     bench_xsec grids
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "beamgrid/sampling.hpp"
#include "libgrid/internal/access.hpp"
#include "tests/benchmark/timing.hpp"
#include "tools/jobs/xsec/cross_section.hpp"

namespace {

using namespace beamgrid;
using benchmark::cpu_seconds;

struct Case {
  const char* grid;
  const char* label;
  xsec::Process process;
  double sqrt_s;
  double min_mass;
  double spread = 0;
};

Grid open(const std::string& folder, const Case& c) {
  Grid grid = Grid::open(fmt::format("{}/{}.h5", folder, c.grid));
  if (c.spread == 0) return grid;
  GridData data = detail::Access::data(grid);
  for (const Beam beam : both_beams) data.metadata.spread[beam].sigma = c.spread;
  return detail::Access::make(std::move(data));
}

double monte_carlo_seconds(const Grid& grid, const Case& c) {
  constexpr int points = 1'000'000;
  const Mapping mapping(grid, Scale::from_mu(c.sqrt_s));
  const double s = c.sqrt_s * c.sqrt_s;
  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> u;
  std::normal_distribution<double> pull;
  double sum = 0;
  double squares = 0;
  const double seconds = cpu_seconds([&] {
    for (int k = 0; k < points; ++k) {
      const MappedPoint point =
          mapping.endpoint({u(engine), u(engine), u(engine)}, c.min_mass * c.min_mass / s);
      double tau = point.x.plus.x() * point.x.minus.x();
      if (c.spread > 0) tau *= (1 + c.spread * pull(engine)) * (1 + c.spread * pull(engine));
      const double term = point.weight * c.process.sigma(tau * s);
      sum += term;
      squares += term * term;
    }
  });
  const double variance = squares / (sum * sum) - 1.0 / points;
  return seconds * variance / (xsec::goal * xsec::goal);
}

void measure(const std::string& folder, const Case& c) {
  double best = HUGE_VAL;
  xsec::Result result;
  for (int round = 0; round < 3; ++round) {
    const double seconds = cpu_seconds([&] {
      result = xsec::cross_sections(open(folder, c), c.process,
                                    {{c.sqrt_s}, {own_lepton, own_lepton}, c.min_mass})
                   .front();
    });
    best = std::min(best, seconds);
  }
  fmt::print("| {} | {} | {:.0e} | {:.2f} | {:.0e} |\n", c.grid, c.label,
             result.full.error / result.full.value, best, monte_carlo_seconds(open(folder, c), c));
}

// The threshold of a top pair, with a ripple of 1%.
xsec::Process long_table(int rows) {
  std::string text;
  for (int k = 0; k < rows; ++k) {
    const double mass = 330 + 25.0 * k / (rows - 1);
    text += fmt::format("{} {}\n", mass,
                        (0.31 + 0.2 * std::atan(mass - 344)) * (1 + 0.01 * std::sin(k)));
  }
  const SigmaTable table = SigmaFile(LineReader(text, "table")).table();
  return {.name = "table", .unit = "", .sigma = table, .kinks = table.masses()};
}

}  // namespace

int main(int argc, char** argv) try {
  const xsec::Process mumu = xsec::built_in_process("mumu");
  const xsec::Process zh = xsec::built_in_process("zh");
  const xsec::Process narrow = xsec::users_process("1/((s-125^2)^2+(125*0.00375)^2)");
  fmt::print("| grid | σ | stated error | seconds | Monte Carlo to 1e-6, seconds |\n");
  fmt::print("|---|---|---|---|---|\n");
  for (const Case& c : std::initializer_list<Case>{
           {"fcce240ll", "`zh`", zh, 240, zh.default_min_mass},
           {"fcce240ll", "`mumu`", mumu, 240, 10},
           {"clic3000ll", "`mumu`", mumu, 3000, 10},
           {"fcce240nll", "`mumu`", mumu, 240, 10},
           {"isronlyll", "Γ/M = 3e-5, at the peak", narrow, 125, 60},
           {"isronlyll", "the same, with a spread of 4e-5", narrow, 125, 60, 4e-5},
           {"isronlyll", "200,000 rows, with a spread of 0.186%", long_table(200'000), 345, 330,
            0.00186}}) {
    measure(argc > 1 ? argv[1] : "grids", c);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench_xsec: %s\n", error.what());
  return 2;
}
