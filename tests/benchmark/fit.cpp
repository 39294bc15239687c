// Times the reading of event files, beside getline and sscanf, and the way from 1e7 events to a
// validated grid. The events are drawn from the grid that the argument names.
#include "tools/physics/fit/fit.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include "beamgrid/sampling.hpp"
#include "formats/grid/writer.hpp"
#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tests/benchmark/timing.hpp"
#include "tools/jobs/build/builder.hpp"
#include "tools/jobs/validate/validator.hpp"
#include "tools/physics/fit/report.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace {

using namespace beamgrid;
namespace fs = std::filesystem;

constexpr int threads = 2;

struct Seconds {
  double cpu;
  double wall;
};

template <class Body>
Seconds time_of(const Body& body) {
  Seconds time{};
  time.wall = benchmark::seconds([&] { time.cpu = benchmark::cpu_seconds(body); });
  return time;
}

/// Of the best of three runs.
template <class Body>
double millions_a_second(int events, const Body& body) {
  return events / 1e6 / std::min({time_of(body).cpu, time_of(body).cpu, time_of(body).cpu});
}

long peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

struct EventFile {
  int events;
  int columns;
  bool gzipped;
};

/// With six digits, as GuineaPig++ writes. Its further columns hold places, angles and spins.
void write_events(const Grid& grid, const EventFile& kind, const fs::path& path) {
  const BeamSpectrum spectrum(grid);
  const PerBeam<double> energy = grid.metadata().energy;
  Uniform uniform(1);
  gzFile file = gzopen(path.c_str(), kind.gzipped ? "wb" : "wbT");
  bool written = file != nullptr;
  for (int i = 0; i < kind.events && written; ++i) {
    const PerBeam<Fraction> y = spectrum.draw(uniform.take<5>()).y;
    std::string row =
        fmt::format("{:g} {:g}", y.minus.x() * energy.minus, y.plus.x() * energy.plus);
    for (int column = 2; column < kind.columns; ++column) {
      const double scale = column < 6 ? 1e3 : 1e-3;
      row += column < 10 ? fmt::format(" {:g}", scale * (uniform() - 0.5)) : " 0";
    }
    written = gzputs(file, (row + '\n').c_str()) > 0;
  }
  if (gzclose(file) != Z_OK || !written) throw std::runtime_error("can't write " + path.string());
}

void read_and_bin(const fs::path& path, PerBeam<double> energy) {
  fit::Binner binner(Channel::ee, energy);
  read_event_table(LineReader(path), [&](std::span<const Event> events) { binner.add(events); });
}

void read_plainly(const fs::path& path) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    double minus = 0;
    double plus = 0;
    // NOLINTNEXTLINE(cert-err34-c): the usual way is the baseline.
    if (std::sscanf(line.c_str(), "%lf %lf", &minus, &plus) != 2) throw std::runtime_error(line);
  }
}

void time_reading(const Grid& grid, const EventFile& kind, const fs::path& path) {
  write_events(grid, kind, path);
  const double ours =
      millions_a_second(kind.events, [&] { read_and_bin(path, grid.metadata().energy); });
  const std::string baseline =
      kind.gzipped
          ? ""
          : fmt::format("{:.1f}", millions_a_second(kind.events, [&] { read_plainly(path); }));
  fmt::print("| {:g} million rows, {} columns{} | {:.1f} | {} | {} |\n", kind.events / 1e6,
             kind.columns, kind.gzipped ? ", gzipped" : "", ours, baseline, peak_megabytes());
}

void time_whole_way(const fs::path& events, PerBeam<double> energy, bool paper) {
  const fs::path grid = events.parent_path() / "grid.h5";
  std::string card;
  const Seconds fitting = time_of([&] {
    RunOptions input;
    input.energy = energy;
    Run run({events}, input);
    fit::FitOptions options;
    options.paper = paper;
    card = card_text(fit::fitted_card(fit::fit_run(run, options), run, "fitted"));
  });
  const Seconds building = time_of([&] {
    write_file(grid,
               grid_bytes(detail::Access::data(build_grid(parse_card(card, "the card"), threads))));
  });
  const Seconds validating = time_of([&] {
    ValidationOptions options;
    options.threads = threads;
    if (!validate(Grid::open(grid), options).passed) throw std::runtime_error("validation failed");
  });
  fmt::print("| {} | {:.1f} | {:.1f} | {:.1f} | {:.1f} | {:.1f} |\n", paper ? "paper" : "spline",
             fitting.cpu, building.cpu, validating.cpu, fitting.cpu + building.cpu + validating.cpu,
             fitting.wall + building.wall + validating.wall);
}

void measure(const Grid& grid, const fs::path& events) {
  fmt::print("| file | million events a second | getline and sscanf | peak memory, MB |\n");
  fmt::print("|---|---|---|---|\n");
  for (const EventFile kind : {EventFile{1'000'000, 2, false},
                               {1'000'000, 2, true},
                               {1'000'000, 17, false},
                               {1'000'000, 17, true},
                               {10'000'000, 2, false}}) {
    time_reading(grid, kind, events);
  }
  fmt::print("\n| model | fit, CPU s | build | validate | all | all, wall s |\n");
  fmt::print("|---|---|---|---|---|---|\n");
  for (const bool paper : {false, true}) time_whole_way(events, grid.metadata().energy, paper);
}

}  // namespace

int main(int argc, char** argv) {
  const fs::path folder = fs::temp_directory_path() / fmt::format("bench_fit.{}", getpid());
  int status = 0;
  try {
    fs::create_directory(folder);
    measure(Grid::open(argc > 1 ? argv[1] : "grids/ilc500-circe.h5"), folder / "lumi.ee.out");
  } catch (const std::exception& error) {
    fmt::print(stderr, "bench_fit: {}\n", error.what());
    status = 1;
  }
  fs::remove_all(folder);
  return status;
}
