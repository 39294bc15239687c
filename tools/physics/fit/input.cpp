// From a run's files to binned events, with the checks that they are what the user says they are.
#include <fmt/format.h>

#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "tools/physics/fit/fit.hpp"

namespace beamgrid::fit {
namespace {

/// No spread reaches this y: a row that does is damaged.
constexpr double impossible_y = 2;
/// The mean y over the highest is 0.1 or less for photons, and 0.8 for leptons even at 3 TeV.
constexpr double softest_leptons = 0.25;
/// A histogram counts as cut off if its lowest bin holds at least this number and share of the
/// events.
constexpr double fewest_at_cut = 10;
constexpr double least_share_at_cut = 1e-4;
/// The energy spreads of colliders start here, so a wider bin can hide one.
constexpr double wide_bin = 1e-3;

/// Why the events are too few, or nothing.
std::optional<std::string> too_few(Channel channel, const EventCount& count, const Sample& sample) {
  const double events = count.events > 0 ? sample.all.total() : 0;
  if (events >= fewest_events) return std::nullopt;
  std::string text = fmt::format("too few {} events: {}", name_of(channel), count.events);
  if (count.binned()) {
    text += fmt::format(" bins, which scatter as {:.0f} events would", events);
  } else if (count.weighted || sample.dispersion > 1) {
    text += fmt::format(", which count as {:.0f} by their {}", events,
                        count.weighted ? "weights" : "repeats");
  }
  if (count.pair_produced > 0) {
    text += fmt::format(", besides {} rows with a negative energy", count.pair_produced);
  }
  return text + fmt::format(". A fit needs {}, and a good one 1e5 or more", fewest_events);
}

void check_lepton(const Run& run, const ChannelFit& channel, Beam side) {
  const BeamMoments& moments = channel.data.fine.moments[side];
  const std::optional<double> misplaced = channel.data.marginal[side].misplaced_peak();
  const std::string& place = channel.count.highest_place[side];
  // The highest y in tenths of a decade, which is too coarse for a spread to matter.
  const long tenths = std::lround(10 * std::log10(moments.highest));
  const bool soft = 1 - moments.mean_loss < softest_leptons * moments.highest;
  if (soft && moments.highest < impossible_y && !run.design()) {
    throw FileError(fmt::format(
        "{}: beam {} has {:.2g} of its highest energy on average, as a photon has. A file's "
        "channel is in its name: lumi.ee.out, lumi.eg.out, lumi.ge.out or lumi.gg.out",
        place.substr(0, place.rfind(':')), number_of(side),
        (1 - moments.mean_loss) / moments.highest));
  }
  if (misplaced && tenths != 0 && tenths % 30 == 0 && !run.design()) {
    throw ArgumentError(fmt::format(
        "{}: beam {} has about 1e{} times its nominal energy of {} GeV. If the file is not in GeV, "
        "give its unit in a header, as 'E1[MeV] E2[MeV]'. {} is always in GeV",
        place, number_of(side), tenths / 10, run.energy()[side], spell::parameter("energy")));
  }
  if (misplaced) refuse_energy(run, side, *misplaced);
}

void check_beam(const Run& run, const ChannelFit& channel, Beam side) {
  const Marginal& marginal = channel.data.marginal[side];
  const double highest = channel.data.fine.moments[side].highest;
  // Leptons that have scattered off a laser may have any energy.
  if (!is_photon(channel.data.channel, side) && !run.is_photon_collider())
    check_lepton(run, channel, side);
  if (highest > impossible_y) {
    throw FileError(fmt::format("{}: beam {} has {} GeV, over twice its nominal energy",
                                channel.count.highest_place[side], number_of(side),
                                channel.count.highest[side]));
  }
  if (!marginal.smeared_peak() && marginal.above_peak() > 0) {
    warn(fmt::format(
        "beam {} shows no spread, yet {:.0f} {} events lie above its nominal energy, up to y = "
        "{:.7g}. They count as y = 1",
        number_of(side), marginal.above_peak(), name_of(channel.data.channel), highest));
  }
}

/// What a histogram can't tell: the spectrum below its range, and inside the bin of the peak.
void warn_of_bins(const ChannelFit& channel, const Fit& fit) {
  double cut = 0;
  double width = 0;
  for (const Beam side : both_beams) {
    const std::vector<double>& edges = channel.count.rounding[side].edges;
    const Marginal& marginal = channel.data.marginal[side];
    const double nominal = fit.energy[side];
    const double lowest = marginal.below(edges[1] / nominal);
    if (lowest > std::max(fewest_at_cut, least_share_at_cut * marginal.events())) {
      cut = std::max(cut, edges[0] / nominal);
    }
    const std::size_t peak = bin_of(edges, nominal);
    width = std::max(width, (edges[peak + 1] - edges[peak]) / nominal);
  }
  if (cut > 0) {
    warn(fmt::format(
        "the {} table starts at y = {:.4g}, where the spectrum has not ended. The card holds only "
        "the table's range, so its mean loss is too low and its peak too high",
        name_of(channel.data.channel), cut));
  }
  if (width > wide_bin && channel.data.channel == Channel::ee) {
    warn(
        fmt::format("the bins at the peak are {:.2g}% wide. Smaller losses are the model's "
                    "extrapolation, and a smaller spread may be missed: {} gives one",
                    100 * width, spell::parameter("spread")));
  }
}

}  // namespace

void refuse_energy(const Run& run, Beam side, double y) {
  const double nominal = run.energy()[side];
  const std::string finding = fmt::format(
      "beam {} peaks or ends at {:.6g} GeV, which is y = {:.6g} for a nominal energy of {} GeV",
      number_of(side), y * nominal, y, nominal);
  if (run.design()) {
    throw FileError(
        fmt::format("{}: {}. The peak must be at y = 1: the file's fractions were scaled by a "
                    "wrong beam energy",
                    run.files().front(), finding));
  }
  throw ArgumentError(
      fmt::format("{}. Is {} wrong? It is in GeV a beam, and E1,E2 where the beams differ", finding,
                  spell::parameter("energy")));
}

void read_channel(Run& run, Channel channel, Fit& fit,
                  const std::function<void(double)>& progress) {
  Binner binner(channel, run.energy());
  double so_far = 0;
  const EventCount count = run.read(channel, [&](std::span<const Event> events) {
    binner.add(events);
    progress(so_far += static_cast<double>(events.size()));
  });
  Sample sample = count.events > 0 ? binner.finish(count.rounding) : Sample();
  if (const auto reason = too_few(channel, count, sample)) {
    if (run.luminosity(channel) == 1 && (channel == Channel::ee || run.is_photon_collider()))
      throw FileError(*reason);
    warn(*reason + ". The channel is left out");
    return;
  }
  if (sample.dispersion > 1 && !run.design()) {
    warn(fmt::format(
        "the {} events scatter as if each stood {:.0f} times in the input, so they count as {:.0f}",
        name_of(channel), sample.dispersion, sample.all.total()));
  }
  ChannelData data(
      channel, std::move(sample),
      fit.channels.empty() || run.is_photon_collider() ? nullptr : &fit.channels[0].data);
  for (const Beam side : both_beams) {
    if (run.design()) data.align_cells(side, run.design()->edges(channel, side));
  }
  fit.channels.push_back({std::move(data), count, run.luminosity(channel)});
  check_beam(run, fit.channels.back(), Beam::minus);
  check_beam(run, fit.channels.back(), Beam::plus);
  if (count.binned()) warn_of_bins(fit.channels.back(), fit);
  warn(count.doubt);
}

}  // namespace beamgrid::fit
