// A CIRCE2 design: its choice among those of one file or several, and the events drawn from it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "beamgrid/error.hpp"
#include "formats/beams/circe2.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid {
namespace {

bool is_lepton(int particle) {
  return std::abs(particle) == pdg::electron || std::abs(particle) == pdg::muon;
}

/// The fractions of the n-th event, in `cell`. Its place there is the fractional part of
/// (1/2 + n/g, 1/2 + n/g²) with g³ = g + 1, a sequence that covers a square more evenly than random
/// points do.
PerBeam<double> fractions(const Circe2Channel& part, std::size_t cell, std::size_t n) {
  constexpr double plastic = 1.324717957244746;
  const auto index = static_cast<double>(n);
  const std::size_t n1 = part.bins.minus.size();
  const double u = part.bins.minus[cell % n1].fraction(std::fmod(0.5 + index / plastic, 1));
  const double v =
      part.bins.plus[cell / n1].fraction(std::fmod(0.5 + index / plastic / plastic, 1));
  if (!part.triangle) return {.plus = v, .minus = u};
  if (n % 2 == 0) return {.plus = u * v, .minus = u};
  return {.plus = u, .minus = u * v};
}

/// Designs round their √s, as 91.2 for 91.19.
bool same_energy(double a, double b) {
  return std::abs(a / b - 1) <= 1e-3;
}

Circe2Design choose(const Circe2File& file, const Circe2Choice& choice) {
  std::vector<std::string> held;
  std::vector<const Circe2Design*> matches;
  for (const Circe2Design& design : file.designs) {
    held.push_back(fmt::format("{} at {} GeV a beam", excerpt(design.name), design.sqrt_s / 2));
    if (!choice.name.empty() && lower_case(choice.name) != lower_case(design.name)) continue;
    if (!choice.sqrt_s || same_energy(*choice.sqrt_s, design.sqrt_s)) matches.push_back(&design);
  }
  if (matches.size() == 1) return *matches.front();
  throw ArgumentError(fmt::format(
      "{} holds {}: {}", file.name, fmt::join(held, ", "),
      matches.empty() ? fmt::format("that does not match {} or {}", spell::parameter("energy"),
                                    spell::parameter("design"))
                      : fmt::format("choose one with {} and {}", spell::parameter("design"),
                                    spell::parameter("energy"))));
}

std::string pairs_of(const std::vector<Circe2Channel>& channels) {
  std::set<std::string> pairs;
  for (const Circe2Channel& part : channels) {
    pairs.insert(fmt::format("({}, {})", part.particle.minus, part.particle.plus));
  }
  return fmt::format("{}", fmt::join(pairs, ", "));
}

/// A file with no lepton pair has its beams in the order of the file that has one.
Circe2Design joined(const std::vector<Circe2File>& files, const Circe2Choice& choice) {
  std::vector<Circe2Design> parts;
  parts.reserve(files.size());
  for (const Circe2File& file : files) parts.push_back(choose(file, choice));
  const auto leptons =
      std::ranges::find_if(parts, [](const Circe2Design& d) { return d.lepton() != 0; });
  const Circe2Design& first = leptons == parts.end() ? parts.front() : *leptons;
  Circe2Design whole{first.name, first.sqrt_s, {}, first.turned};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    Circe2Design& part = parts[i];
    if (!same_energy(part.sqrt_s, whole.sqrt_s)) {
      throw ArgumentError(fmt::format("{} is for √s = {} GeV, and another file for {} GeV",
                                      files[i].name, part.sqrt_s, whole.sqrt_s));
    }
    if (whole.turned && part.lepton() == 0) part.exchange_beams();
    for (const Channel channel : all_channels) {
      if (part.luminosity(channel) == 0 || whole.luminosity(channel) == 0) continue;
      throw ArgumentError(fmt::format(
          "{} holds the channel {}, and so does another file: give one file for each channel",
          files[i].name, name_of(channel)));
    }
    whole.channels.insert(whole.channels.end(), part.channels.begin(), part.channels.end());
  }
  return whole;
}

/// Whether a card has no place for the channel. A lepton with the wrong charge for its beam is
/// pair-produced if the design also has the channel with the right charge. Otherwise it is only
/// mislabelled.
bool is_foreign(const Circe2Channel& part, const Circe2Design& design) {
  const auto own = [&](const Circe2Channel& other, bool signs) {
    return std::ranges::all_of(both_beams, [&](Beam beam) {
      const int lepton = beam == Beam::minus ? design.lepton() : -design.lepton();
      const int particle = other.particle[beam];
      return particle == pdg::photon || particle == lepton || (!signs && particle == -lepton);
    });
  };
  if (!part.channel() || !own(part, false)) return true;
  return !own(part, true) && std::ranges::any_of(design.channels, [&](const Circe2Channel& other) {
    return other.channel() == part.channel() && own(other, true);
  });
}

/// At a photon collider both beams may be electrons. So the pair of particles with the most
/// luminosity in a channel is taken for the beams' own.
bool is_foreign_to_photons(const Circe2Channel& part, const Circe2Design& design) {
  if (part.channel().value_or(Channel::ee) == Channel::ee) return true;
  const Circe2Channel& leading =
      *std::ranges::max_element(design.channels, {}, [&](const Circe2Channel& other) {
        return other.channel() == part.channel() ? other.luminosity : 0;
      });
  return part.particle.plus != leading.particle.plus ||
         part.particle.minus != leading.particle.minus;
}

}  // namespace

double Circe2Bin::fraction(double share) const {
  const double t = low + share * (high - low);
  if (code == 1) return eta + std::pow(std::max(a * (t - xi), 0.0), alpha) / b;
  if (code == 2) return eta + a * std::tan(a * (t - xi) / (b * b));
  return t;
}

std::optional<Channel> Circe2Channel::channel() const {
  if (is_lepton(particle.minus) && particle.plus == -particle.minus) return Channel::ee;
  // The sign of a lepton that meets a photon says nothing: the ILC files label γe+ as (22, 11).
  if (is_lepton(particle.minus) && particle.plus == pdg::photon) return Channel::eg;
  if (particle.minus != pdg::photon) return std::nullopt;
  if (is_lepton(particle.plus)) return Channel::ge;
  return particle.plus == pdg::photon ? std::optional(Channel::gg) : std::nullopt;
}

void Circe2Design::exchange_beams() {
  turned = !turned;
  for (Circe2Channel& part : channels) {
    std::swap(part.particle.plus, part.particle.minus);
    std::swap(part.helicity.plus, part.helicity.minus);
    if (part.triangle) continue;
    const std::vector<double> weights = part.weights;
    const std::size_t n1 = part.bins.minus.size();
    const std::size_t n2 = part.bins.plus.size();
    for (std::size_t i = 0; i < weights.size(); ++i)
      part.weights[i % n1 * n2 + i / n1] = weights[i];
    std::swap(part.bins.plus, part.bins.minus);
  }
}

int Circe2Design::lepton() const {
  for (const Circe2Channel& part : channels) {
    if (part.channel() == Channel::ee && part.luminosity > 0) return std::abs(part.particle.minus);
  }
  return 0;
}

PerBeam<double> Circe2Design::polarisation() const {
  PerBeam<double> sum;
  if (luminosity(Channel::ee) == 0) return sum;
  for (const Circe2Channel& part : channels) {
    if (part.channel() != Channel::ee) continue;
    for (const Beam beam : both_beams) sum[beam] += part.helicity[beam] * part.luminosity;
  }
  return {sum.plus / luminosity(Channel::ee), sum.minus / luminosity(Channel::ee)};
}

double Circe2Design::luminosity(Channel channel) const {
  double sum = 0;
  for (const Circe2Channel& part : channels) sum += part.channel() == channel ? part.luminosity : 0;
  return sum;
}

std::vector<double> Circe2Design::edges(Channel channel, Beam beam) const {
  std::vector<double> starts;
  for (const Circe2Channel& part : channels) {
    if (part.channel() != channel || part.triangle) continue;
    for (const Circe2Bin& bin : part.bins[beam]) starts.push_back(bin.fraction(0));
  }
  std::ranges::sort(starts);
  return starts;
}

void Circe2Design::draw(Channel channel, PerBeam<double> energy, std::size_t count,
                        const EventSink& sink) const {
  const double total = luminosity(channel);
  // The format does not mark the δ peak, so fractions within 1e-7 of 1 are taken for it.
  const auto snapped = [](double y) { return std::abs(1 - y) < 1e-7 ? 1 : std::max(0.0, y); };
  std::vector<Event> batch;
  std::size_t drawn = 0;
  double due = 0;
  for (const Circe2Channel& part : channels) {
    if (part.channel() != channel || part.luminosity == 0) continue;
    for (std::size_t cell = 0; cell < part.weights.size(); ++cell) {
      due += static_cast<double>(count) * part.weights[cell] * (part.luminosity / total);
      for (; static_cast<double>(drawn) + 0.5 < due; ++drawn) {
        const auto y = fractions(part, cell, drawn);
        batch.push_back({{energy.plus * snapped(y.plus), energy.minus * snapped(y.minus)}});
        if (batch.size() < events_a_batch) continue;
        sink(batch);
        batch.clear();
      }
    }
  }
  sink(batch);
}

Circe2Design chosen_design(const std::vector<Circe2File>& files, const Circe2Choice& choice) {
  Circe2Design design = joined(files, choice);
  const std::string name = fmt::format("{}: {}", files.front().name, excerpt(design.name));
  // The luminosities of several files may be in any units.
  constexpr double least_share = 0.01;
  double most = 0;
  for (const Circe2Channel& part : design.channels) most = std::max(most, part.luminosity);
  if (most == 0) throw FileError(name + " has a luminosity of 0 in every channel");
  const bool photon_collider =
      design.luminosity(Channel::ee) <= (files.size() == 1 ? least_share * most : 0);
  const auto left_out = photon_collider ? is_foreign_to_photons : is_foreign;
  std::vector<Circe2Channel> kept;
  std::vector<Circe2Channel> foreign;
  for (const Circe2Channel& part : design.channels) {
    if (part.luminosity > 0) (left_out(part, design) ? foreign : kept).push_back(part);
  }
  if (kept.empty()) {
    throw FileError(fmt::format(
        "{} holds the particles {}. A card describes a lepton and its antiparticle, and photons",
        name, pairs_of(design.channels)));
  }
  if (photon_collider && std::ranges::any_of(kept, [](const Circe2Channel& part) {
        return part.channel() == Channel::ge && part.particle.plus > 0;
      })) {
    warn(name +
         " has negative leptons in its second beam. The card calls them positive, as "
         "in any beam plus");
  }
  if (!foreign.empty()) {
    warn(
        fmt::format("{} also holds the particles {}. They are left out: a card has only the beams' "
                    "own leptons, and photons",
                    name, pairs_of(foreign)));
  }
  design.channels = std::move(kept);
  return design;
}

}  // namespace beamgrid
