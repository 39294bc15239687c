#include "reader.hpp"

#include <algorithm>
#include <numeric>

#include "text.hpp"

namespace beamgrid::detail {

void check_beam(Beam beam) {
  if (beam == Beam::plus || beam == Beam::minus) return;
  throw ArgumentError("beam is " + std::to_string(static_cast<int>(beam)) +
                      ", and must be +1 or -1");
}

Reader::Reader(GridData data, OutOfRange out_of_range, const kernels::Kernels& kernels)
    : data_(std::move(data)),
      out_of_range_(out_of_range),
      store_(kernels),
      channels_(kernels.luminosity) {
  check_and_complete(data_);
  std::vector<int> all(data_.profiles.size());
  std::iota(all.begin(), all.end(), 0);
  for (const Density& density : data_.of_kind(Kind::full)) {
    densities_.push_back(
        {density.beam, density.parton, store_.blocks(data_, scaled_tables(data_, density, all))});
  }
  const Metadata& grid = data_.metadata;
  for (ReadyDensity& density : densities_) {
    const auto delta = [&](const Component& c) {
      return is_delta(grid, density.beam, density.parton, c);
    };
    if (std::any_of(grid.components.begin(), grid.components.end(), delta)) continue;
    shortcuts_.add(density);
    density.whole = {density.blocks.data(), density.blocks.size(),
                     range_of(data_, *data_.density(density.beam, density.parton))};
    wholes_.add(static_cast<int>(density.beam), density.parton, &density.whole);
  }
  add_channels();
}

void Reader::add_channels() {
  for (const int plus : data_.metadata.partons.plus) {
    for (const int minus : data_.metadata.partons.minus) {
      const PerBeam<const Density*> densities{data_.density(Beam::plus, plus),
                                              data_.density(Beam::minus, minus)};
      const bool regular =
          first_delta({plus, minus}, Beam::plus) < 0 && first_delta({plus, minus}, Beam::minus) < 0;
      if (regular) channels_.add(data_, densities, store_);
    }
  }
}

// The first term of a luminosity in which this beam has a δ function, or -1.
int Reader::first_delta(PerBeam<int> partons, Beam beam) const {
  const Metadata& grid = data_.metadata;
  for (int n = 0; !grid.has_isr && n < components(); ++n) {
    if (is_delta(grid, beam, partons[beam], grid.components[n]) &&
        holds(data_, other(beam), partons[other(beam)], n))
      return n;
  }
  return -1;
}

void Reader::refuse_delta(Beam beam, int parton, int component) const {
  check_beam(beam);
  if (!is_delta(data_.metadata, beam, parton, this->component(component))) return;
  throw ArgumentError(about(data_.metadata) +
                      "with the ISR model \"none\", the density of parton " +
                      std::to_string(parton) + " in beam " + beam_sign(beam) + " and component " +
                      std::to_string(component) +
                      " is the delta function delta(1-x), which has no value at a point. Draw from "
                      "the beam spectrum, or use a grid with ISR");
}

void Reader::refuse_delta(PerBeam<int> partons) const {
  for (const Beam beam : both_beams) {
    const int n = first_delta(partons, beam);
    if (n >= 0) refuse_delta(beam, partons[beam], n);
  }
}

const Component& Reader::component(int index) const {
  if (index < 0 || index >= components()) {
    throw ArgumentError(about(data_.metadata) + "there is no component " + std::to_string(index) +
                        ": they count from 0 to " + std::to_string(components() - 1));
  }
  return data_.metadata.components[index];
}

Fraction Reader::nearest(Fraction x) const noexcept {
  if (x.x() < data_.metadata.x_min) return Fraction::from_x(data_.metadata.x_min);
  return Fraction::from_both(std::min(x.x(), 1.0), std::max(x.omx(), 0.0));
}

Point Reader::admit_outside(double x, double omx, double mu2, std::size_t index) const {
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

void Reader::eval(Beam beam, int parton, Fraction x, double mu2, double* phi_bar,
                  double* kappa_bar) const {
  refuse_delta(beam, parton);
  eval(find_density(densities_, beam, parton), admit(x.x(), x.omx(), mu2), phi_bar, kappa_bar);
}

void Reader::eval(const ReadyDensity* density, const Point& point, double* phi_bar,
                  double* kappa_bar) const {
  if (density == nullptr) {
    std::fill_n(phi_bar, components(), 0.0);
    if (kappa_bar != nullptr) std::fill_n(kappa_bar, components(), 0.0);
    return;
  }
  for (const Block& block : density->blocks) {
    double* exponents = kappa_bar == nullptr ? nullptr : kappa_bar + block.first;
    if (block.coefficients != nullptr) {
      block.point(block, point.x, point.omx, point.mu2, phi_bar + block.first, exponents);
    } else {
      clear(block, phi_bar + block.first);
      clear(block, exponents);
    }
  }
}

}  // namespace beamgrid::detail
