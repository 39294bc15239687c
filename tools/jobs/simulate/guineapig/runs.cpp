#include "tools/jobs/simulate/guineapig/runs.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <deque>
#include <map>
#include <thread>

#include "beamgrid/error.hpp"
#include "formats/io/output_file.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/text_input.hpp"
#include "tools/jobs/simulate/guineapig/processes.hpp"

namespace beamgrid::simulate {
namespace {

namespace fs = std::filesystem;

constexpr const char* log_file = "guineapig.log";
constexpr std::size_t largest_text = std::size_t{1} << 24U;

bool is_file(const fs::path& path) {
  std::error_code absent;
  return fs::is_regular_file(path, absent);
}

fs::path temporary_folder() {
  std::string name = fs::temp_directory_path() / "beamgrid-XXXXXX";
  if (::mkdtemp(name.data()) != nullptr) return name;
  throw FileError(fmt::format("can't make the folder {}: {}. Set TMPDIR, or give {}", name,
                              std::generic_category().message(errno), spell::parameter("keep")));
}

std::string end_of_log(const fs::path& log) {
  constexpr std::size_t shown = 6;
  std::deque<std::string> last;
  try {
    LineReader lines(log);
    while (const auto line = lines.next()) {
      if (!trimmed(*line).empty()) last.emplace_back(trimmed(*line).substr(0, 200));
      if (last.size() > shown) last.pop_front();
    }
  } catch (const Error& error) {
    last.emplace_back(error.cause());
  }
  std::string text = last.empty() ? " It printed nothing." : " Its last lines:";
  for (const std::string& line : last) text += "\n  " + line;
  return text;
}

fs::path find_guineapig(const std::string& program) {
  if (const auto path = find_program(program)) return *path;
  throw NotFoundError(
      fmt::format("can't find GuineaPig: there is no program \"{}\"{}.\nGet GuineaPig++ from "
                  "https://github.com/lgray/guinea-pig, and build it with CMake and FFTW 3. Then "
                  "put `guinea` on the PATH, or name it with {}.\n{} writes its input without it.",
                  program, program.find('/') == std::string::npos ? " on the PATH" : "",
                  spell::parameter("guineapig"), spell::setting("deck_only")));
}

}  // namespace

Runs::Runs(const Machine& machine, const Plan& plan, const std::optional<fs::path>& keep,
           std::uint64_t seed)
    : machine_(machine),
      plan_(plan),
      seed_(seed),
      temporary_(keep ? fs::path() : temporary_folder()) {
  for (int run = 1; run <= plan.runs; ++run) {
    folders_.push_back(keep.value_or(temporary_) / fmt::format("run{}", run));
  }
  for (std::size_t run = 0; run < folders_.size(); ++run) {
    const fs::path folder = folders_[run];
    std::error_code absent;
    if (!fs::exists(folder, absent) || fs::is_empty(folder, absent)) continue;
    const fs::path old = folder / guineapig::deck_file;
    if (is_file(old) && read_text(old, largest_text) == deck(run)) continue;
    throw ArgumentError(
        fmt::format("{} holds something other than a run of this machine with these settings. "
                    "Remove it, or give another folder with {}",
                    folder.string(), spell::parameter("keep")));
  }
}

Runs::~Runs() {
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove_all(temporary_, ignored);
}

/// With the seed 1, run n has GuineaPig's seed n. Two seeds share no run, and the result fits an
/// int.
int Runs::seed_of(std::size_t run) const {
  constexpr std::uint64_t runs_a_seed = 256;
  return static_cast<int>(((seed_ - 1) * runs_a_seed + run) % (1U << 30U)) + 1;
}

std::string Runs::deck(std::size_t run) const {
  return guineapig::deck(machine_, plan_.settings, seed_of(run));
}

void Runs::write_input(std::size_t run) const {
  const fs::path folder = folders_[run];
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    throw FileError(fmt::format("can't make the folder {}: {}", folder.string(), error.message()));
  }
  // The summary marks a finished run.
  fs::remove(folder / guineapig::summary_file, error);
  write_file(folder / guineapig::deck_file, deck(run));
  if (!plan_.settings.load_beams) return;
  for (const Beam beam : {Beam::plus, Beam::minus}) {
    write_file(folder / guineapig::particle_file[beam],
               guineapig::particle_text(machine_.bunch[beam].energy,
                                        draw_bunch(machine_, plan_, beam, seed_of(run))));
  }
}

std::string Runs::lack(std::size_t run) const {
  const fs::path folder = folders_[run];
  if (!is_file(folder / guineapig::summary_file)) return guineapig::summary_file;
  const auto summary = parse_summary(read_text(folder / guineapig::summary_file, largest_text));
  if (!summary || summary->luminosity[Channel::ee] == 0) return "luminosity in its summary";
  for (const Channel channel : all_channels) {
    std::string name = fmt::format("lumi.{}.out", name_of(channel));
    const bool wanted = channel == Channel::ee || plan_.settings.photons;
    if (wanted && !is_file(folder / name) && !is_file(folder / (name + ".gz"))) return name;
  }
  return "";
}

std::vector<std::size_t> Runs::unfinished() const {
  std::vector<std::size_t> runs;
  for (std::size_t run = 0; run < folders_.size(); ++run) {
    if (!lack(run).empty()) runs.push_back(run);
  }
  return runs;
}

void Runs::write_decks() const {
  for (const std::size_t run : unfinished()) write_input(run);
}

void Runs::finish(const std::string& program, int threads,
                  const std::function<void(double)>& progress) const {
  const std::vector<std::size_t> runs = unfinished();
  if (runs.empty()) return;
  const std::vector<std::string> command{find_guineapig(program), guineapig::machine_block,
                                         guineapig::settings_block, guineapig::summary_file};
  std::map<std::size_t, Process> running;
  std::size_t started = 0;
  double expected = plan_.seconds;
  double shown = 0;
  while (started < runs.size() || !running.empty()) {
    DeferredSignals::check();
    if (started < runs.size() && std::ssize(running) < threads) {
      const std::size_t run = runs[started++];
      write_input(run);
      running.try_emplace(run, command, folders_[run], log_file);
      continue;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    for (auto at = running.begin(); at != running.end();) {
      const std::optional<std::string> outcome = at->second.outcome();
      if (outcome) expected = at->second.seconds();
      if (outcome) check(at->first, command[0], *outcome);
      at = outcome ? running.erase(at) : std::next(at);
    }
    // GuineaPig reports no progress, so the progress of a run is judged by its time.
    auto done = static_cast<double>(started - running.size());
    for (const auto& [run, process] : running) done += std::tanh(process.seconds() / expected);
    shown = std::max(shown, done / static_cast<double>(runs.size()));
    progress(shown);
  }
}

void Runs::check(std::size_t run, const std::string& program, std::string failure) const {
  // GuineaPig ends with status 0 after most of its errors.
  if (failure.empty() && !lack(run).empty()) failure = "wrote no " + lack(run);
  if (failure.empty()) return;
  const fs::path folder = folders_[run];
  std::error_code ignored;
  fs::remove(folder / guineapig::summary_file, ignored);
  throw FileError(
      fmt::format("run {} of {} {}.{}", run + 1, program, failure, end_of_log(folder / log_file)));
}

RunSummary Runs::summary(std::size_t run) const {
  const fs::path file = fs::path(folders_[run]) / guineapig::summary_file;
  return parse_summary(read_text(file, largest_text)).value_or(RunSummary());
}

}  // namespace beamgrid::simulate
