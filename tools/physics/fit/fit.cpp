#include "tools/physics/fit/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid::fit {
namespace {

/// With fewer events, the mean loss would be known to no better than 10%.
constexpr double fewest_events = 500;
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

/// As files and --energy count the beams.
int number_of(Beam side) {
  return side == Beam::minus ? 1 : 2;
}

/// Throws, since a beam peaks at `y` and not at 1.
[[noreturn]] void refuse_energy(const Run& run, Beam side, double y) {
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

/// Adds the channel to `fit`, or a warning if it is a photon channel with too few events.
/// `progress` takes the number of events read so far.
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

/// A mean loss counts as seen from this many standard errors on.
constexpr double significant_loss = 3;
/// How far from 1 a spread may be centred, in units of its rms: without a warning, and at all.
/// Tracked bunches are off by up to one.
constexpr double unremarkable_offset = 0.2;
constexpr double largest_offset_in_rms = 2.5;

/// Tests the model on the held-out events, and then fits it again to all events.
void conclude(ChannelFit& channel, Model trained) {
  const ChannelData& data = channel.data;
  channel.held_out = goodness_of_fit(trained, data.fine.held_out, data.cells);
  channel.held_out.held_out = true;
  // A component that stands for less than one event is not worth a table. The paper has all four.
  if (trained.beam.plus.shape.spline) trained.prune(1 / data.coarse.all.total());
  channel.model = Likelihood(trained, data.coarse.all).maximum();
  channel.all = goodness_of_fit(channel.model, data.fine.all, data.cells);
}

void fit_leptons(ChannelFit& channel, const FitOptions& options) {
  const ChannelData& data = channel.data;
  for (const Beam side : both_beams) {
    if (!data.marginal[side].smeared_peak() || options.spread[side] != 0.0) continue;
    throw ArgumentError(
        fmt::format("{} is 0, but beam {} has one", spell::parameter("spread"), number_of(side)));
  }
  Model model = fit_spreads(data, options.spread);
  // The spline fit chooses the kind of spread for the paper's model too. Otherwise a tabulated
  // spread would absorb that model's misfit.
  model = options.paper
              ? fit_paper(data, {model.beam.plus.spread, model.beam.minus.spread}, options.form)
              : enlarge(data, model, options.most_components);
  conclude(channel, model);
}

/// Reading is the first half of the work, and fitting the second.
void show_fitted(const Fit& fit, std::size_t channels, const FitOptions& options) {
  options.progress(0.5 +
                   0.5 * static_cast<double>(channels) / static_cast<double>(fit.channels.size()));
}

/// The channels share each beam's spread, and its knots, so that their tables can share cells.
void fit_photons(Fit& fit, const FitOptions& options) {
  const Model& leptons = fit.channels.front().model;
  PerBeam<std::optional<Shape>> photon_shape;
  for (auto channel = fit.channels.begin() + 1; channel != fit.channels.end(); ++channel) {
    const ChannelData& data = channel->data;
    PerBeam<Shape> shape;
    PerBeam<SpreadModel> spread;
    for (const Beam side : both_beams) {
      const bool photon = is_photon(data.channel, side);
      shape[side] =
          photon ? photon_shape[side].value_or(spline_shape(data, side)) : leptons.beam[side].shape;
      spread[side] = leptons.beam[side].spread;
      spread[side].fitted = false;
    }
    show_fitted(fit, static_cast<std::size_t>(channel - fit.channels.begin()), options);
    conclude(*channel, enlarge(data, fit_simplest(data, shape, spread), options.most_components));
    for (const Beam side : both_beams) {
      if (is_photon(data.channel, side)) photon_shape[side] = channel->model.beam[side].shape;
    }
  }
}

void warn_of_weak_points(const ChannelFit& channel, const FitOptions& options) {
  const std::string_view name = name_of(channel.data.channel);
  if (!channel.tested()) {
    warn(fmt::format(
        "the {} fit is untested: its events fill {} cells of χ², and the model has {} parameters. "
        "Give more events, or finer bins",
        name, channel.all.cells, channel.model.parameters().size()));
  }
  if (channel.all.share_error > share_tolerance) {
    warn(
        fmt::format("in a tail of the {} spectrum, the fit's share below some y is {:.0f}% off "
                    "that of the events{}",
                    name, 100 * channel.all.share_error,
                    options.can_plot ? ". " + spell::parameter("plot") + " shows where" : ""));
  }
}

/// No lepton's peak shows a spread here, so the profiles hold whatever the events have.
void fit_photon_collider(Fit& fit, const FitOptions& options) {
  for (std::size_t k = 0; k < fit.channels.size(); ++k) {
    const ChannelData& data = fit.channels[k].data;
    show_fitted(fit, k, options);
    const Model simplest =
        fit_simplest(data, {spline_shape(data, Beam::plus), spline_shape(data, Beam::minus)}, {});
    conclude(fit.channels[k], enlarge(data, simplest, options.most_components));
    warn_of_weak_points(fit.channels[k], options);
  }
}

void measure_beam(const Run& run, const Uncertainty& uncertainty, Beam side, Fit& fit) {
  const ChannelFit& leptons = fit.channels.front();
  BeamFit& beam = fit.beam[side];
  beam.spread = leptons.model.beam[side].spread.spread();
  beam.rms = uncertainty.of([&](const Model& m) { return rms(m.beam[side].spread.spread()); });
  beam.mean_loss = uncertainty.of([&](const Model& m) { return m.mean_loss(side); });
  const double direct = std::sqrt(leptons.data.fine.moments[side].variance / leptons.all.events);
  beam.mean_loss.error = std::max(direct, beam.mean_loss.error);

  if (!beam.spread.none() && beam.mean_loss.value < significant_loss * beam.mean_loss.error) {
    warn(fmt::format(
        "the spread of beam {} hides its beamstrahlung: the mean loss is {:.2g} ± {:.2g}. To "
        "resolve it, fit more events, or a run with no spread and add one with {}",
        number_of(side), beam.mean_loss.value, beam.mean_loss.error, spell::parameter("spread")));
  }

  const double centre = mean_factor(beam.spread);
  if (std::abs(centre - 1) > largest_offset_in_rms * beam.rms.value)
    refuse_energy(run, side, centre);
  if (std::abs(centre - 1) <= unremarkable_offset * beam.rms.value) return;
  warn(fmt::format(
      "the spread of beam {} is centred on {:.6g} GeV, not on {} GeV. The card's shape holds that "
      "offset: check {}",
      number_of(side), centre * fit.energy[side], fit.energy[side], spell::parameter("energy")));
}

}  // namespace

std::string_view Fit::verdict() const {
  if (!faults().empty()) return "poor";
  return std::ranges::all_of(channels, &ChannelFit::tested) ? "good" : "untested";
}

std::vector<std::string> Fit::remarks() const {
  std::vector<std::string> found;
  if (!faults().empty()) return found;
  for (const ChannelFit& channel : channels) {
    const Goodness& all = channel.all;
    if (all.chi2 <= all.chi2_of_noise()) continue;
    found.push_back(
        fmt::format("χ² of {} is {:.0f} for {} cells, more than noise gives. With {:.0f} events "
                    "that means a density {:.1f}% off, and 10% is allowed",
                    name_of(channel.data.channel), all.chi2, all.cells, all.events,
                    100 * std::sqrt((all.chi2 - all.cells) / all.events)));
  }
  if (has_leptons() && channels.front().count.binned()) {
    found.emplace_back(
        "the events' mean loss puts each bin at its centre. The fit's follows the spectrum inside "
        "the bins, and is the better one");
  }
  return found;
}

std::vector<std::string> Fit::faults() const {
  std::vector<std::string> found;
  for (const ChannelFit& channel : channels) {
    const std::string_view name = name_of(channel.data.channel);
    const std::size_t before = found.size();
    for (const std::string& fault : channel.held_out.faults(channel.data.channel)) {
      found.push_back(fmt::format("on held-out {} events, {}", name, fault));
    }
    if (found.size() > before) continue;
    for (const std::string& fault : channel.all.faults(channel.data.channel)) {
      found.push_back(fmt::format("on all {} events, {}", name, fault));
    }
  }
  if (paper && !paper->unitary()) {
    found.push_back(fmt::format("the integrals sum to {:.5f}, and not to 1", paper->sum));
  }
  return found;
}

Fit fit_run(Run& run, const FitOptions& options) {
  if (run.is_photon_collider() && (options.paper || options.spread.plus || options.spread.minus)) {
    throw ArgumentError(fmt::format("a photon collider takes neither the paper's model nor a {}",
                                    spell::parameter("spread")));
  }
  Fit fit;
  fit.energy = run.energy();
  for (const Channel channel : all_channels) {
    if (run.luminosity(channel) == 0) continue;
    if (options.paper && channel != Channel::ee) {
      warn("the paper's model has no photons: their channels are left out");
      break;
    }
    // A file's length is not known ahead. The bar is half-way through it at this many events.
    constexpr double typical_events = 5e6;
    const auto done = static_cast<double>(channel);
    read_channel(run, channel, fit, [&](double events) {
      options.progress(0.5 * (done + events / (events + typical_events)) / all_channels.size());
    });
  }

  if (run.is_photon_collider()) {
    fit_photon_collider(fit, options);
    return fit;
  }
  ChannelFit& leptons = fit.channels.front();
  show_fitted(fit, 0, options);
  fit_leptons(leptons, options);
  const Uncertainty uncertainty(leptons.model, leptons.data.coarse.all);
  if (options.paper) fit.paper = paper_table(leptons.model, uncertainty);
  for (const Beam side : both_beams) {
    measure_beam(run, uncertainty, side, fit);
    const std::optional<double>& given = options.spread[side];
    const Spread& stated = run.stated_spread()[side];
    BeamFit& beam = fit.beam[side];
    if (!given && stated.none()) continue;
    if (!given && !beam.spread.none()) {
      warn(
          fmt::format("the summary states a spread of {:g} for beam {}, and its events show one of "
                      "their own. The card has only that of the events",
                      rms(stated), number_of(side)));
      continue;
    }
    beam.state_spread(given ? Spread{*given, {}, {}} : stated,
                      given ? "as given" : "as the summary states");
  }
  fit_photons(fit, options);
  for (const ChannelFit& channel : fit.channels) warn_of_weak_points(channel, options);
  return fit;
}

}  // namespace beamgrid::fit
