#include "formats/beams/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "beamgrid/error.hpp"
#include "formats/beams/bins.hpp"
#include "formats/beams/summary.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid {
namespace {

namespace fs = std::filesystem;

/// The channel that stands as a word in a file's name.
std::optional<Channel> channel_in_name(const fs::path& path) {
  std::string words = lower_case(path.filename().string());
  std::replace_if(
      words.begin(), words.end(), [](char c) { return c < 'a' || c > 'z'; }, ' ');
  words = fmt::format(" {} ", words);
  for (const Channel channel : all_channels) {
    for (const char* prefix : {"", "lumi"}) {
      if (words.find(fmt::format(" {}{} ", prefix, name_of(channel))) != std::string::npos) {
        return channel;
      }
    }
  }
  return std::nullopt;
}

/// The last word of a name, past ".gz" and the number of a run: "out" for lumi.ee.out.2.gz.
std::string ending_of(const fs::path& path) {
  std::string name = lower_case(path.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".h5")) return "h5";
  name.erase(name.find_last_not_of("0123456789._- ") + 1);
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(dot + 1);
}

/// 2 for GuineaPig's own name, 1 for that of any other table, and 0 for the rest.
int likeness(const fs::path& path) {
  const bool lumi = lower_case(path.filename().string()).find("lumi") != std::string::npos;
  if (!lumi || !channel_in_name(path)) return 0;
  const std::string ending = ending_of(path);
  if (ending == "out") return 2;
  return ending.empty() || is_one_of(ending, "dat txt csv tsv ee eg ge gg run seed") ? 1 : 0;
}

/// The channel in a file's name, or else in its folder's: WarpX gives all its files the same name.
std::optional<Channel> channel_in_path(const fs::path& path) {
  if (const auto own = channel_in_name(path)) return own;
  return channel_in_name(fs::absolute(path).lexically_normal().parent_path());
}

/// A folder's files, sorted, without the hidden ones. Throws FileError.
std::vector<fs::path> files_in(const std::string& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    const fs::path name = entry.path().filename();
    std::error_code ignored;
    if (entry.is_regular_file(ignored) && !name.string().starts_with('.')) {
      files.push_back(folder / name);
    }
  }
  if (error) throw FileError(fmt::format("can't read {}: {}", folder, error.message()));
  std::sort(files.begin(), files.end());
  return files;
}

/// A folder's files named like lumi.ee.out, or else its CIRCE2 or WarpX files. It warns of a
/// similarly named table that is left out. Throws NotFoundError if there is none.
std::vector<fs::path> luminosity_files(const std::string& folder) {
  std::vector<fs::path> files = files_in(folder);
  const std::vector<fs::path> all = files;
  std::erase_if(files, [&](const fs::path& file) {
    return file.extension() == ".gz" && std::ranges::binary_search(all, folder / file.stem());
  });
  PerChannel<int> best;
  for (const fs::path& file : files) {
    int& channel = best[channel_in_name(file).value_or(Channel::ee)];
    channel = std::max(channel, likeness(file));
  }
  std::vector<fs::path> found;
  for (const fs::path& file : files) {
    if (likeness(file) == 0) continue;
    if (likeness(file) == best[channel_in_name(file).value_or(Channel::ee)]) {
      found.push_back(file);
    } else {
      warn(file.string() +
           " is left out, since it may be made from the .out file beside it. To fit it, name it");
    }
  }
  if (!found.empty()) return found;
  for (const fs::path& file : files) {
    const bool warpx = file.filename().string().starts_with("openpmd") && ending_of(file) == "h5";
    if (warpx || ending_of(file) == "circe") found.push_back(file);
  }
  if (!found.empty()) return found;
  const auto adios = [](const fs::path& path) {
    return path.extension().string().starts_with(".bp");
  };
  std::error_code error;
  if (adios(folder) || std::ranges::any_of(fs::directory_iterator(folder, error), adios,
                                           &fs::directory_entry::path)) {
    throw FileError(folder +
                    " holds ADIOS files, which beamgrid does not read. Give WarpX's diagnostic "
                    "openpmd_backend = h5");
  }
  throw NotFoundError(fmt::format("the folder {} has no file named like lumi.ee.out", folder));
}

/// How much of a file tells its kind, and holds all that is needed of a summary.
constexpr std::size_t head_bytes = 1 << 20;

double sqrt_s(PerBeam<double> energy) {
  return 2 * std::sqrt(energy.plus * energy.minus);
}

}  // namespace

Run::Run(const std::vector<std::string>& paths, RunOptions options) : options_(std::move(options)) {
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (path != "-" && fs::is_directory(path, ignored)) {
      for (const fs::path& file : luminosity_files(path)) add_file(file);
      if (circe2_files_.empty()) add_summaries_in(path);
    } else {
      add_file(path);
    }
  }
  table_options_.columns = options_.columns;
  table_options_.place_in_bin = options_.place_in_bin;
  read_histograms();
  if (!circe2_files_.empty()) settle_design();
  if (!design_ && !options_.design.empty())
    throw ArgumentError(spell::parameter("design") + " needs a CIRCE2 file");
  photon_collider_ = design_ ? design_->lepton() == 0 : tables_[Channel::ee].empty();
  photon_collider_ ? settle_photon_luminosity() : settle_luminosity();
  settle_energy();
}

Run Run::of_arrays(const EventArrays& events, PerBeam<double> energy, int lepton) {
  Run run;
  run.arrays_[Channel::ee] = events;
  run.options_.energy = energy;
  run.options_.lepton = lepton;
  run.settle_luminosity();
  run.settle_energy();
  return run;
}

void Run::add_arrays(Channel channel, const EventArrays& events, double luminosity) {
  arrays_[channel] = events;
  luminosity_[channel] = luminosity;
}

/// False if the file is known already.
bool Run::note_file(const std::string& path) {
  std::error_code error;
  const fs::path canonical = fs::canonical(path, error);
  if (!identities_.insert(error ? path : canonical.string()).second) return false;
  files_.push_back(path);
  return true;
}

void Run::add_file(const std::string& path) {
  const Channel channel = channel_in_name(path).value_or(Channel::ee);
  if (!note_file(path)) {
    warn(path + " is named twice, and read once");
    return;
  }
  std::error_code ignored;
  const bool regular = path != "-" && fs::is_regular_file(path, ignored);
  if (regular && is_hdf5(path))
    return add_openpmd(path, channel_in_path(path).value_or(Channel::ee));
  auto lines = std::make_shared<LineReader>(path);
  const std::string_view head = lines->peek(head_bytes);
  if (is_circe2(head)) {
    std::string name = lines->name();
    circe2_files_.push_back({std::move(name), read_circe2(std::move(*lines))});
  } else if (is_cain(head)) {
    tables_[channel].push_back({path, nullptr, false, read_cain(std::move(*lines))});
  } else if (!add_summary(path, head)) {
    tables_[channel].push_back({path, regular ? nullptr : lines});
  }
}

/// The files of one folder are the steps of one run, and the last holds the sum of all.
void Run::add_openpmd(const std::string& path, Channel channel) {
  for (Table& table : tables_[channel]) {
    if (!table.openpmd || fs::path(table.path).parent_path() != fs::path(path).parent_path())
      continue;
    table.path = std::max(table.path, path);
    return;
  }
  tables_[channel].push_back({path, nullptr, true});
}

/// WarpX's and CAIN's histograms state their luminosities, and need no summary.
void Run::read_histograms() {
  PerChannel<double> totals;
  for (const Channel channel : all_channels) {
    for (Table& table : tables_[channel]) {
      if (table.openpmd) table.bins = read_openpmd(table.path);
      totals[channel] += table.bins ? table.bins->total : std::nan("");
    }
  }
  const auto known = [](double total) { return total >= 0; };
  if (luminosity_[Channel::ee] == 0 && std::ranges::all_of(totals.values, known))
    luminosity_ = totals;
}

void Run::add_summaries_in(const std::string& folder) {
  for (const fs::path& file : files_in(folder)) {
    const auto is_table = [&](const Table& table) { return table.path == file; };
    if (std::ranges::any_of(tables_[channel_in_name(file).value_or(Channel::ee)], is_table))
      continue;
    std::string head;
    try {
      head = LineReader(file).peek(head_bytes);
    } catch (const Error&) {
      continue;  // A run's folder holds much else, and what can't be read as text is no summary.
    }
    if (parse_summary(head) && note_file(file)) add_summary(file, head);
  }
}

bool Run::add_summary(const std::string& path, std::string_view text) {
  const std::optional<RunSummary> summary = parse_summary(text);
  if (!summary) return false;
  if (summary->like_sign) refuse_like_sign(path);
  for (const Channel channel : all_channels) luminosity_[channel] += summary->luminosity[channel];
  if (stated_energy_ && summary->energy && sqrt_s(*stated_energy_) != sqrt_s(*summary->energy)) {
    warn(path + " is the summary of a run at another energy");
  }
  if (!stated_energy_) stated_energy_ = summary->energy;
  for (const Beam beam : both_beams) {
    if (stated_spread_[beam].none()) stated_spread_[beam] = summary->spread[beam];
  }
  if (!summary->spread_doubt.empty()) warn(path + ' ' + summary->spread_doubt);
  return true;
}

void Run::settle_design() {
  if (files_.size() > circe2_files_.size() || options_.columns.weight || options_.columns.energy) {
    throw ArgumentError(
        "a CIRCE2 file is a whole spectrum: give no table, summary or " +
        spell::parameter(options_.columns.energy ? "energy_columns" : "weight_column") +
        " with it");
  }
  Circe2Choice choice{options_.design, {}};
  if (options_.energy) choice.sqrt_s = sqrt_s(*options_.energy);
  const Circe2Design& design = design_.emplace(chosen_design(circe2_files_, choice));
  if (circe2_files_.size() > 1 && options_.photons && !options_.luminosity) {
    throw ArgumentError(
        fmt::format("CIRCE2 files of one channel each often repeat one lumi, so they don't tell "
                    "the ratios of the channels. Give {}, relative to the leptons, or {}",
                    spell::setting("luminosity", "EG,GE,GG"), spell::setting("no_photons")));
  }
  stated_energy_ = {design.sqrt_s / 2, design.sqrt_s / 2};
  for (const Channel channel : all_channels) luminosity_[channel] = design.luminosity(channel);
  for (const Circe2Channel& part : design.channels) {
    for (const int particle : {part.particle.minus, part.particle.plus}) {
      if (particle != pdg::photon) settle_lepton(std::abs(particle), files_.front());
    }
  }
  circe2_files_.clear();
}

void Run::settle_lepton(int stated, const std::string& file) {
  if (options_.lepton.value_or(stated) != stated) {
    throw ArgumentError(fmt::format("{} is a spectrum of {}, which is not what {} says", file,
                                    stated == pdg::muon ? "muons" : "electrons",
                                    spell::parameter("lepton")));
  }
  options_.lepton = stated;
}

void Run::settle_luminosity() {
  for (const Channel channel : {Channel::eg, Channel::ge, Channel::gg}) {
    const std::vector<Table>& tables = tables_[channel];
    const bool wanted = options_.photons && !options_.luminosity && !tables.empty();
    if (wanted && luminosity_[Channel::ee] == 0) {
      add_summaries_in(fs::path(tables.front().path).parent_path());
    }
    if (wanted && luminosity_[Channel::ee] == 0) {
      throw ArgumentError(fmt::format(
          "{} needs the run's summary, since line counts do not give its luminosity. Name the "
          "summary too, or give {} or {}",
          tables.front().path, spell::parameter("luminosity"), spell::setting("no_photons")));
    }
  }
  const double ee = luminosity_[Channel::ee];
  for (const Channel channel : {Channel::eg, Channel::ge, Channel::gg}) {
    double& ratio = luminosity_[channel];
    ratio = options_.luminosity ? (*options_.luminosity)[channel] : ee > 0 ? ratio / ee : 0;
    if (!options_.photons || !holds(channel)) {
      if (options_.luminosity && ratio > 0) {
        warn(fmt::format("{} gives the channel {}, but no file holds it",
                         spell::parameter("luminosity"), name_of(channel)));
      }
      ratio = 0;
    } else if (ratio == 0 && !design_) {
      warn(fmt::format("{} is left out: its luminosity is 0", tables_[channel].front().path));
    }
  }
  luminosity_[Channel::ee] = 1;
}

void Run::settle_photon_luminosity() {
  // Without two photons, it is likelier that a file was forgotten.
  if (!options_.photons || !(holds(Channel::gg) || (design_ && design_->channels.size() > 1)))
    throw ArgumentError(
        "there is no file of e+e- events. Where each channel has its own file, as lumi.ee.out, "
        "give them all. Only a photon collider needs none");
  warn(
      "there are no e+e- collisions, so this is fitted as a photon collider, averaged over "
      "helicities. Its weights are relative to its largest channel");
  if (options_.luminosity) luminosity_ = *options_.luminosity;
  if (std::ranges::count_if(all_channels, std::bind_front(&Run::holds, this)) == 1)
    luminosity_.values.fill(1);
  if (!design_ && luminosity_[Channel::gg] == 0)
    add_summaries_in(fs::path(tables_[Channel::gg].front().path).parent_path());
  for (const Channel channel : all_channels) luminosity_[channel] *= holds(channel) ? 1 : 0;
  const double largest = std::ranges::max(luminosity_.values);
  if (largest == 0)
    throw ArgumentError(
        "line counts do not give the channels' luminosities. Name the run's summary too, or give " +
        spell::parameter("luminosity"));
  for (double& share : luminosity_.values) share /= largest;
}

void Run::settle_energy() {
  if (!options_.energy && !stated_energy_) {
    // If the file is of the wrong kind, no energy would help.
    const Table& first = tables_[photon_collider_ ? Channel::gg : Channel::ee].front();
    const WarningSink ignored;
    if (!first.bins) check_event_table(first.lines(), table_options_);
    throw ArgumentError("give " + spell::parameter("energy") +
                        ", the nominal energy of a beam in GeV: no file states it");
  }
  table_options_.nominal = energy_ = options_.energy ? *options_.energy : *stated_energy_;
  for (const double energy : {energy_.minus, energy_.plus}) {
    if (energy >= 1e-6 && energy <= 1e12) continue;
    throw ArgumentError(fmt::format("the energy is {} GeV, and must be from 1e-6 to 1e12", energy));
  }
}

EventCount Run::read_table(const Table& table, Channel channel, const EventSink& sink) {
  table_options_.columns.named_as_guineapigs = likeness(table.path) == 2;
  EventCount count = table.bins ? table.bins->stream(table.path, energy_, sink)
                                : read_event_table(table.lines(), sink, table_options_);
  if (table.bins) count.reading = table.openpmd ? "WarpX's histogram" : "CAIN's histogram";
  readings_.push_back(
      fmt::format("{} is read as {}: {}", table.path, name_of(channel), count.reading));
  // Only a lepton's peak shows where energies stand in their bins.
  if (!table_options_.place_in_bin) table_options_.place_in_bin = count.place_in_bin;
  const auto loses_peak = [&](Beam beam) {
    return !is_photon(channel, beam) && table.bins->edges[beam].back() < energy_[beam] * (1 + 1e-9);
  };
  if (table.openpmd && std::ranges::any_of(both_beams, loses_peak)) {
    warn(table.path +
         " ends at or below the nominal energy. WarpX drops what is at or above its top edge, so "
         "the peak is missing, and the mean loss too high. Run it with a higher bin_max");
  }
  if (count.events == 0) warn(table.path + " holds no events");
  if (count.lepton) settle_lepton(*count.lepton, table.path);
  return count;
}

EventCount Run::read(Channel channel, const EventSink& sink) {
  if (const auto& arrays = arrays_[channel]) return read_event_arrays(*arrays, sink);
  EventCount count;
  if (design_) {
    count.events = static_cast<std::uint64_t>(events_of_a_smooth_table);
    design_->draw(channel, energy_, count.events, sink);
  }
  std::optional<double> first_mean;
  for (const Table& table : tables_[channel]) {
    double weight = 0;
    double mean = 0;
    const EventCount one = read_table(table, channel, [&](std::span<const Event> events) {
      for (const Event& event : events) {
        weight += event.weight;
        mean += event.weight * event.energy.plus * event.energy.minus;
      }
      sink(events);
    });
    count.add(one, table.path);
    // Files of one channel agree far better than this, and a photon has a tenth of the energy.
    if (one.events < 100) continue;
    mean /= weight;
    if (!first_mean) first_mean = mean;
    if (mean < 2 * *first_mean && *first_mean < 2 * mean) continue;
    throw FileError(fmt::format(
        "{} has other particles, or another energy, than the {} files before it. A channel is in "
        "the name of its file, or of WarpX's folder: lumi_ee, lumi_eg, lumi_ge or lumi_gg",
        table.path, name_of(channel)));
  }
  if (channel == Channel::ee) {
    // Photons may well have less than 1 GeV, so only the leptons show what the unit is.
    table_options_.unit = {count.rounding.plus.unit, count.rounding.minus.unit};
  } else if (!options_.luminosity && count.pair_produced > 0) {
    // GuineaPig's lumi_eg and lumi_ge count pair-produced leptons. Its lumi_ee counts only pairs of
    // opposite charge, which are the rows that are kept.
    luminosity_[channel] *=
        static_cast<double>(count.events) / static_cast<double>(count.events + count.pair_produced);
  }
  tables_[channel].clear();
  return count;
}

}  // namespace beamgrid
