#include "domain.hpp"

#include <algorithm>
#include <cmath>

#include "text.hpp"

namespace beamgrid {
namespace detail {

void refuse_beam(Beam beam) {
  throw ArgumentError("beam is " + std::to_string(static_cast<int>(beam)) +
                      ", and must be +1 or -1");
}

Domain::Domain(GridData data, OutOfRange out_of_range)
    : data_(std::move(data)), out_of_range_(out_of_range) {
  check_and_complete(data_);
}

// A parton that is not held has the density 0. But 0 would be wrong for a state of a parton that is
// held only as the sum over its helicities.
void Domain::check_state(Beam beam, int parton) const {
  if (helicity_of(parton) > 1 || pdg_code(parton) == 0) {
    throw ArgumentError(std::to_string(parton) +
                        " is neither a PDG code nor a state, which has the helicity -1, 0 or +1");
  }
  const std::vector<int>& held = data_.metadata.partons[beam];
  if (std::find(held.begin(), held.end(), pdg_code(parton)) == held.end()) return;
  throw ArgumentError(about(data_.metadata) + "it holds parton " +
                      std::to_string(pdg_code(parton)) +
                      " summed over helicities, and so not the state " + parton_text(parton) +
                      ". Use the plain code, or a grid with model = \"sm\" under [isr]");
}

int Domain::first_delta(PerBeam<int> partons, Beam beam) const {
  const Metadata& grid = data_.metadata;
  for (int n = 0; !grid.has_isr && n < components(); ++n) {
    if (is_delta(grid, beam, partons[beam], grid.components[n]) &&
        holds(data_, other(beam), partons[other(beam)], n))
      return n;
  }
  return -1;
}

void Domain::refuse_delta(Beam beam, int parton, int component) const {
  check_beam(beam);
  if (is_state(parton)) check_state(beam, parton);
  if (!is_delta(data_.metadata, beam, parton, this->component(component))) return;
  throw ArgumentError(about(data_.metadata) +
                      "with the ISR model \"none\", the density of parton " +
                      std::to_string(parton) + " in beam " + beam_sign(beam) + " and component " +
                      std::to_string(component) +
                      " is the delta function delta(1-x), which has no value at a point. Draw from "
                      "the beam spectrum, or use a grid with ISR");
}

void Domain::refuse_delta(PerBeam<int> partons) const {
  for (const Beam beam : both_beams) {
    if (is_state(partons[beam])) check_state(beam, partons[beam]);
    const int n = first_delta(partons, beam);
    if (n >= 0) refuse_delta(beam, partons[beam], n);
  }
}

const Component& Domain::component(int index) const {
  if (index < 0 || index >= components()) {
    throw ArgumentError(about(data_.metadata) + "there is no component " + std::to_string(index) +
                        ": they count from 0 to " + std::to_string(components() - 1));
  }
  return data_.metadata.components[index];
}

Fraction Domain::nearest(Fraction x) const noexcept {
  if (x.x() < data_.metadata.x_min) return Fraction::from_x(data_.metadata.x_min);
  return Fraction::from_both(std::min(x.x(), 1.0), std::max(x.omx(), 0.0));
}

Point Domain::admit_outside(double x, double omx, double mu2, std::size_t index) const {
  const Metadata& grid = data_.metadata;
  const auto refuse = [&](const std::string& cause) {
    const std::string point = index == single ? "" : "point " + std::to_string(index) + ": ";
    throw RangeError(about(grid) + point + cause);
  };
  if (std::isnan(x) || std::isnan(omx)) {
    refuse("x = " + to_text(x) + " or 1-x = " + to_text(omx) + " is not a number");
  }
  if (std::isnan(mu2)) refuse("mu2 = nan is not a number");
  if (!adds_up(x, omx)) {
    refuse("x = " + to_text(x) + " and omx = " + to_text(omx) +
           " do not add up to 1. omx is 1-x, and both are double precision");
  }
  if (out_of_range_ == OutOfRange::clamp) {
    const Fraction edge = nearest(Fraction::from_both(x, omx));
    return {edge.x(), edge.omx(), std::clamp(mu2, grid.mu2_min, grid.mu2_max)};
  }
  if (x < grid.x_min || x > 1 || omx < 0) {
    refuse("x = " + to_text(x) + " (1-x = " + to_text(omx) + ") is outside the range [" +
           to_text(grid.x_min) + ", 1]");
  }
  refuse("mu2 = " + to_text(mu2) + " GeV^2 is outside the range [" + to_text(grid.mu2_min) + ", " +
         to_text(grid.mu2_max) + "], which is mu from " + to_text(std::sqrt(grid.mu2_min)) +
         " to " + to_text(std::sqrt(grid.mu2_max)) + " GeV");
  return {};
}

}  // namespace detail

PerBeam<int> held_partons(const GridData& data, PerBeam<int> partons) {
  const Metadata& grid = data.metadata;
  for (const Beam beam : both_beams) partons[beam] = detail::resolved(grid, beam, partons[beam]);
  for (int n = 0; n < static_cast<int>(grid.components.size()); ++n) {
    if (detail::holds(data, Beam::plus, partons.plus, n) &&
        detail::holds(data, Beam::minus, partons.minus, n) && grid.components[n].weight > 0) {
      return partons;
    }
  }
  std::string message = about(grid) + "no component has parton " + parton_text(partons.plus) +
                        " in beam + and parton " + parton_text(partons.minus) + " in beam -";
  for (const Beam beam : both_beams) {
    message += std::string(". Beam ") + beam_sign(beam) + " holds";
    for (const int parton : grid.partons[beam]) message += ' ' + parton_text(parton);
  }
  if ((is_state(partons.plus) || is_state(partons.minus)) && !has_states(grid))
    message += ". States with a helicity need a grid with model = \"sm\" under [isr]";
  else if ((partons.plus == pdg::photon || partons.minus == pdg::photon) && !has_states(grid))
    message += ". Photons from ISR need a grid with model = \"dglap\" under [isr]";
  throw ArgumentError(message);
}

bool has_states(const Metadata& grid) {
  const auto any = [](const std::vector<int>& held) {
    return std::any_of(held.begin(), held.end(), is_state);
  };
  return any(grid.partons.plus) || any(grid.partons.minus);
}

std::string parton_text(int parton) {
  std::string code = std::to_string(pdg_code(parton));
  if (!is_state(parton)) return code;
  return code + (helicity_of(parton) > 0 ? ":+" : ":") + std::to_string(helicity_of(parton));
}

std::string about(const Metadata& grid) {
  return "grid " + grid.name + ": ";
}

}  // namespace beamgrid
