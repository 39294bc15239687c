// From the designs of one CIRCE2 file, or of one file for each channel, to the one that is fitted.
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
