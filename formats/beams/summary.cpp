#include "formats/beams/summary.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "beamgrid/error.hpp"
#include "formats/text/fields.hpp"

namespace beamgrid {
namespace {

/// The numbers in each "name = number". With ':' the name must start its line.
std::vector<double> values_of(std::string_view text, std::string_view name, char sign) {
  std::vector<double> values;
  for (std::size_t at = 0; (at = text.find(name, at)) != npos; at += name.size()) {
    const std::string_view before = text.substr(0, at);
    const std::size_t mark = sign == ':' ? before.find_last_not_of(" \t") : at - 1;
    if (mark != npos && std::string_view(sign == ':' ? "\n" : "\n;{} \t").find(text[mark]) == npos)
      continue;
    std::string_view rest = text.substr(at + name.size());
    rest = trimmed(rest.substr(0, rest.find_first_of("\n;{}")));
    if (!rest.starts_with(sign)) continue;
    rest = trimmed(rest.substr(1));
    const auto value = parse_number(rest.substr(0, rest.find_first_of(" \t")));
    if (value && std::isfinite(*value) && *value >= 0) values.push_back(*value);
  }
  return values;
}

void read_stated_spread(std::string_view text, RunSummary& summary) {
  const auto first = [&](const std::string& name, double otherwise) {
    const std::vector<double> values = values_of(text, name, '=');
    return values.empty() ? otherwise : values.front();
  };
  for (const Beam beam : both_beams) {
    const std::string name = beam == Beam::minus ? "espread.1" : "espread.2";
    const double width = first(name, 0);
    const double which = first("which_" + name, 1);
    if (width == 0 || which == 0 || first("do_espread", 1) == 0) continue;
    if (width > 0.1 || which > 3) {
      summary.spread_doubt = "gives an espread of a width or a kind that a card can't hold";
    } else {
      summary.spread[beam] = guineapig_spread(width, static_cast<int>(which));
      if (which == 2)
        summary.spread_doubt =
            "gives a spread of two peaks, for which a Gaussian of the same rms stands";
    }
  }
}

}  // namespace

Spread guineapig_spread(double width, int which) {
  if (width == 0 || which == 0) return {};
  if (which != 1) return {width, {}, {}};
  const double half = 1.7 * width;
  return {0, {1 - half, 1 + half}, {0.5 / half, 0.5 / half}};
}

void refuse_like_sign(const std::string& file) {
  throw FileError(file +
                  " has charge_sign > 0: the beams have the same charge, and a card describes a "
                  "lepton and its antiparticle");
}

std::optional<RunSummary> parse_summary(std::string_view text) {
  if (text.find("lumi_ee") == npos) return std::nullopt;
  RunSummary summary;
  for (const Channel channel : all_channels) {
    const auto values = values_of(text, std::string("lumi_").append(name_of(channel)), '=');
    if (values.empty() && channel == Channel::ee) return std::nullopt;
    if (!values.empty()) summary.luminosity[channel] = values.front();
  }
  // GuineaPig++ has "energy : 250 GeV" under each beam, and the C version "energy.1=250;".
  std::vector<double> energies = values_of(text, "energy", ':');
  for (const std::string_view name : {"energy.1", "energy.2"}) {
    const auto values = values_of(text, name, '=');
    if (!values.empty()) energies.push_back(values.front());
  }
  if (energies.size() >= 2) summary.energy = {.plus = energies[1], .minus = energies[0]};
  const auto signs = values_of(text, "charge_sign", '=');
  summary.like_sign = !signs.empty() && signs.front() > 0;
  read_stated_spread(text, summary);
  for (const char* name : {"miss", "miss.1", "miss.2"}) {
    for (const double miss : values_of(text, name, '='))
      summary.miss = std::max(summary.miss, miss);
  }
  constexpr std::string_view banner = "guineapig++ Version";
  if (const std::size_t at = text.find(banner); at != npos) {
    const auto rest =
        text.substr(std::min(text.find_first_not_of(" '", at + banner.size()), text.size()));
    summary.program += "++ " + std::string(rest.substr(0, rest.find_first_of(" \t\n;'")));
  }
  return summary;
}

}  // namespace beamgrid
