#include "formats/events/event_lines.hpp"

#include <array>
#include <charconv>

namespace beamgrid {
namespace {

// Appends the number with the fewest digits that read back as the same value.
template <class Number>
void append(std::string& text, Number value, char separator) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
  text += separator;
}

void append_pair(std::string& text, PerBeam<Fraction> fractions) {
  for (const Fraction fraction : {fractions.plus, fractions.minus}) {
    append(text, fraction.x(), ',');
    append(text, fraction.omx(), ',');
  }
}

}  // namespace

std::string csv_header(bool helicities) {
  const std::string columns =
      "component,x_plus,omx_plus,x_minus,omx_minus,y_plus,omy_plus,y_minus,omy_minus,"
      "z_plus,omz_plus,z_minus,omz_minus,spread_plus,spread_minus,weight";
  return columns + (helicities ? ",helicity_plus,helicity_minus,pol_plus,pol_minus\n" : "\n");
}

void append_csv_line(std::string& text, const PartonEvent& event,
                     const std::optional<Helicities>& helicities) {
  append(text, event.beams.component, ',');
  append_pair(text, {event.x(Beam::plus), event.x(Beam::minus)});
  append_pair(text, event.beams.y);
  append_pair(text, event.z);
  append(text, event.beams.spread.plus, ',');
  append(text, event.beams.spread.minus, ',');
  append(text, event.sign, helicities ? ',' : '\n');
  if (!helicities) return;
  append(text, helicities->helicity.plus, ',');
  append(text, helicities->helicity.minus, ',');
  append(text, helicities->polarisation.plus, ',');
  append(text, helicities->polarisation.minus, '\n');
}

void append_beams_line(std::string& text, const BeamFractions& beams, PerBeam<double> unit) {
  append(text, beams.y.minus.x() * unit.minus, ' ');
  append(text, beams.y.plus.x() * unit.plus, '\n');
}

}  // namespace beamgrid
