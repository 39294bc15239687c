// A grid's beams as a CIRCE2 file, with the lines that make WHIZARD read it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

#include "formats/beams/circe2.hpp"
#include "formats/text/safe_text.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {
namespace {

/// A bin is halved until a flat density in it misses the beam's cumulative distribution by less.
constexpr double bin_tolerance = 1e-4;
/// In the tails the error must also be below this share of the bin's probability, or negligible.
constexpr double tail_tolerance = 0.05;
constexpr double negligible = 1e-6;
constexpr int deepest_halving = 30;
/// The last bin of a beam without a spread is so narrow that it stands for δ(1-y).
constexpr double peak_omy = 1e-12;

/// The cumulative distribution of y g, where y follows a profile and g the spread.
class Distribution {
 public:
  Distribution(const GridData& data, TableRef profile, const Spread& spread) : spread_(&spread) {
    if (!spread.none()) offsets_ = spread_segments(spread);
    if (!profile) return;
    constexpr int pieces = 128;
    const sampling::Curve b(data, profile, Scale::from_mu2(data.metadata.mu2_min));
    const auto density = [&](double q) { return std::max(0.0, b.per_q(q)); };
    const std::vector<double> segments = b.segments();
    q_ = {segments.front()};
    below_ = {0};
    for (std::size_t k = 1; k < segments.size(); ++k) {
      for (int piece = 1; piece <= pieces; ++piece) {
        const double q = std::lerp(segments[k - 1], segments[k], 1.0 * piece / pieces);
        below_.push_back(below_.back() + sampling::gauss<2>(density, q_.back(), q));
        q_.push_back(q);
      }
    }
    const double total = below_.back();
    for (double& share : below_) share /= total;
  }

  /// ∫dg s(g) F(y/g). F has a step or a cusp at g = y, which g = y + v³ smooths out.
  double operator()(double y) const {
    if (offsets_.empty()) return without_spread(y);
    const auto integrand = [&](double v) {
      const double g = y + v * v * v;
      return 3 * v * v * spread_density(*spread_, g - 1) * without_spread(y / g);
    };
    const auto spread = [&](double g) { return spread_density(*spread_, g - 1); };
    double sum = 0;
    for (std::size_t k = 1; k < offsets_.size(); ++k) {
      const double low = 1 + offsets_[k - 1];
      const double high = 1 + offsets_[k];
      const double cusp = std::clamp(y, low, high);
      if (cusp > low) sum += sampling::gauss<16>(spread, low, cusp);
      if (cusp < high)
        sum += sampling::gauss<16>(integrand, std::cbrt(cusp - y), std::cbrt(high - y));
    }
    return sum;
  }

 private:
  double without_spread(double y) const {
    if (y >= 1) return 1;
    if (y <= 0 || q_.empty()) return 0;
    const double q = std::clamp(sampling::to_q(Fraction::from_x(y)), q_.front(), q_.back());
    const auto [k, u] = locate(q_, false, q);
    return std::lerp(below_[k], below_[k + 1], (1 + u) / 2);
  }

  const Spread* spread_;
  std::vector<double> offsets_;
  /// The probability below each q. Empty for a delta.
  std::vector<double> q_;
  std::vector<double> below_;
};

/// One beam of a pair of particles: the weight and the distribution of each component.
struct BeamMixture {
  std::vector<double> weights;
  std::vector<Distribution> distributions;

  /// For each component, the probability between two places in a bin, which run from 0 to 1.
  std::vector<double> within(const Circe2Bin& bin, double from, double to) const {
    std::vector<double> shares;
    for (const Distribution& below : distributions) {
      shares.push_back(std::max(0.0, below(bin.fraction(to)) - below(bin.fraction(from))));
    }
    return shares;
  }

  bool resolves(const Circe2Bin& bin) const {
    const std::vector<double> whole = within(bin, 0, 1);
    const double probability = std::inner_product(whole.begin(), whole.end(), weights.begin(), 0.0);
    for (const double place : {0.25, 0.5, 0.75}) {
      const std::vector<double> part = within(bin, 0, place);
      double error = 0;
      for (std::size_t n = 0; n < part.size(); ++n) {
        error += weights[n] * std::abs(part[n] - place * whole[n]);
      }
      if (error > std::clamp(tail_tolerance * probability, negligible, bin_tolerance)) return false;
    }
    return true;
  }

  void split(Circe2Bin bin, int halvings, std::vector<Circe2Bin>& bins) const {
    if (halvings == deepest_halving || resolves(bin)) return bins.push_back(bin);
    Circe2Bin upper = bin;
    bin.high = upper.low = std::midpoint(bin.low, bin.high);
    split(bin, halvings + 1, bins);
    split(upper, halvings + 1, bins);
  }

  /// CIRCE2's maps from t to y flatten a photon's y^(-2/3) and a lepton's (1-y)^(-2/3).
  std::vector<Circe2Bin> bins(bool photon, const Spread& spread) const {
    const double top = spread.none() ? 1 - peak_omy : 1 + spread_segments(spread).back();
    Circe2Bin all{.high = top};  // y = t
    if (photon) {
      all = {.high = std::cbrt(top), .code = 1, .alpha = 3};  // y = t³
    } else if (spread.none()) {                               // y = 1 - (1-t)³
      all = {.high = 1 - std::cbrt(peak_omy),
             .code = 1,
             .alpha = 3,
             .xi = 1,
             .eta = 1,
             .a = -1,
             .b = -1};
    }
    std::vector<Circe2Bin> found;
    split(all, 0, found);
    if (spread.none()) {
      all.low = std::exchange(all.high, 1);
      found.push_back(all);
    }
    return found;
  }
};

/// A cell has the probability Σ w_n P_n+(its bin of y+) P_n-(its bin of y-).
Circe2Channel histogram(const GridData& data, PerBeam<int> particles) {
  Circe2Channel channel;
  channel.particle = particles;
  std::vector<double> weights;
  PerBeam<BeamMixture> sides;
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    const Component& component = data.metadata.components[n];
    if (component.particle.plus != particles.plus || component.particle.minus != particles.minus) {
      continue;
    }
    weights.push_back(component.weight);
    channel.luminosity += component.weight;
    for (const Beam beam : both_beams) {
      sides[beam].distributions.emplace_back(data, data.profiles[n][beam],
                                             data.metadata.spread[beam]);
    }
  }
  if (channel.luminosity == 0) return channel;
  for (double& weight : weights) weight /= channel.luminosity;

  PerBeam<std::vector<std::vector<double>>> shares;
  for (const Beam beam : both_beams) {
    sides[beam].weights = weights;
    channel.bins[beam] =
        sides[beam].bins(particles[beam] == pdg::photon, data.metadata.spread[beam]);
    for (const Circe2Bin& bin : channel.bins[beam]) {
      shares[beam].push_back(sides[beam].within(bin, 0, 1));
    }
  }
  for (const std::vector<double>& plus : shares.plus) {
    for (const std::vector<double>& minus : shares.minus) {
      double cell = 0;
      for (std::size_t n = 0; n < weights.size(); ++n) cell += weights[n] * plus[n] * minus[n];
      channel.weights.push_back(cell);
    }
  }
  const double sum = std::accumulate(channel.weights.begin(), channel.weights.end(), 0.0);
  for (double& cell : channel.weights) cell /= sum;
  return channel;
}

/// A channel for each pair of particles, with the luminosity Σ w_n. It holds the energy spreads as
/// independent ones, and no ISR.
std::vector<Circe2Channel> beam_histograms(const GridData& data) {
  std::vector<Circe2Channel> channels;
  for (const int minus : {data.metadata.lepton, pdg::photon}) {
    for (const int plus : {-data.metadata.lepton, pdg::photon}) {
      Circe2Channel channel = histogram(data, {plus, minus});
      if (channel.luminosity > 0) channels.push_back(std::move(channel));
    }
  }
  return channels;
}

/// One unpolarised design below the `remarks`, with the negative lepton's beam first. Each line of
/// data follows a caption. WHIZARD takes no empty line, not even at the end.
std::string circe2_text(const Circe2Design& design, std::string_view remarks) {
  std::string text = comment("! ", remarks);
  const auto out = std::back_inserter(text);
  fmt::format_to(out, "CIRCE2 FORMAT#1\ndesign, roots\n'{}' {:.12g}\n", design.name, design.sqrt_s);
  fmt::format_to(out, "#channels, pol.support\n{} 'averaged'\n", design.channels.size());
  for (const Circe2Channel& channel : design.channels) {
    fmt::format_to(out, "pid1, pol1, pid2, pol2, lumi\n{} 0 {} 0 {:.10g}\n", channel.particle.minus,
                   channel.particle.plus, channel.luminosity);
    fmt::format_to(out, "#bins1, #bins2, triangle?\n{} {} {}\n", channel.bins.minus.size(),
                   channel.bins.plus.size(), channel.triangle ? 'T' : 'F');
    for (const Beam beam : {Beam::minus, Beam::plus}) {
      fmt::format_to(out, "x{0}, map{0}, alpha{0}, xi{0}, eta{0}, a{0}, b{0}\n{1}\n",
                     beam == Beam::minus ? 1 : 2, channel.bins[beam].front().low);
      for (const Circe2Bin& bin : channel.bins[beam]) {
        fmt::format_to(out, "{} {} {} {} {} {} {}\n", bin.high, bin.code, bin.alpha, bin.xi,
                       bin.eta, bin.a, bin.b);
      }
    }
    text += "weights\n";
    for (const double weight : channel.weights) {
      fmt::format_to(out, "{:.8g}\n", weight < 1e-30 ? 0 : weight);
    }
  }
  return text + "ECRIC2\n";
}

/// The lines of WHIZARD's steering file that choose the spectrum.
std::string whizard_settings(const Metadata& metadata, const Circe2Design& design) {
  const auto [plus, minus] = metadata.energy;
  const int generation = metadata.lepton == pdg::muon ? 2 : 1;
  return fmt::format("  sqrts = {:.12g} GeV\n", design.sqrt_s) +
         fmt::format("  beams = e{0}, E{0} => circe2{1}\n", generation,
                     metadata.has_isr ? " => isr" : "") +
         (plus == minus
              ? ""
              : fmt::format("  beams_momentum = {:.12g} GeV, {:.12g} GeV\n", minus, plus)) +
         fmt::format(
             "  $circe2_file = \"{0}.circe\"\n  $circe2_design = \"{0}\"\n  ?circe2_polarized = "
             "false\n",
             design.name);
}

}  // namespace

std::string to_circe2(const Grid& grid, const ExportRequest& request) {
  const Metadata& metadata = grid.metadata();
  if (metadata.energy.plus == 0) {
    throw ArgumentError(
        "can't export to circe2: the file must state its energy, and the grid's card gives none");
  }
  const Circe2Design design{.name = request.name,
                            .sqrt_s = 2 * std::sqrt(metadata.energy.plus * metadata.energy.minus),
                            .channels = beam_histograms(detail::Access::data(grid))};
  const std::string contents = "It holds the beams and their energy spread, without ISR.\n";
  OutputFolder folder(request.folder, request.inputs);
  folder.write(design.name + ".circe",
               circe2_text(design, contents + provenance(metadata, request)));
  folder.commit();
  return fmt::format("Wrote {}.circe in {}. {}WHIZARD's steering file needs:\n{}", design.name,
                     request.folder, contents, whizard_settings(metadata, design));
}

}  // namespace beamgrid
