#include "beamgrid/sampling.hpp"

#include "points.hpp"

namespace beamgrid::python {
namespace {

using Components = nb::ndarray<int, nb::c_contig, nb::device::cpu>;
using GivenComponents = nb::ndarray<const int, nb::c_contig, nb::device::cpu>;

// The last axis of an array holds the N numbers of a point. A pair is beam +, then beam -.
template <std::size_t N>
std::array<double, N> row(const Input& array, std::size_t point) {
  std::array<double, N> numbers{};
  std::copy_n(array.data() + N * point, N, numbers.begin());
  return numbers;
}

void set_row(const Output& array, std::size_t point, double plus, double minus) {
  array.data()[2 * point] = plus;
  array.data()[2 * point + 1] = minus;
}

void set_rows(const Output& x, const Output& omx, std::size_t point,
              const PerBeam<Fraction>& pair) {
  set_row(x, point, pair.plus.x(), pair.minus.x());
  set_row(omx, point, pair.plus.omx(), pair.minus.omx());
}

// Fills the results with draw(point).
template <class Draw>
void map_each(const Components& component, const Output& x, const Output& omx,
              const Output& log_omx, const Output& weight, const Draw& draw) {
  for_each_point(component.size(), [&](std::size_t k) {
    const MappedPoint point = draw(k);
    component.data()[k] = point.component;
    set_rows(x, omx, k, point.x);
    set_row(log_omx, k, point.log_omx.plus, point.log_omx.minus);
    weight.data()[k] = point.weight;
  });
}

template <MappedPoint (Mapping::*draw)(const std::array<double, 3>&, double) const>
void above_cut(const Mapping& mapping, const Input& random, const Input& tau0,
               const Components& component, const Output& x, const Output& omx,
               const Output& log_omx, const Output& weight) {
  const Column cuts(tau0, component.size());
  map_each(component, x, omx, log_omx, weight,
           [&](std::size_t k) { return (mapping.*draw)(row<3>(random, k), cuts[k]); });
}

void resonant(const Mapping& mapping, const Input& random, const Input& tau0, const Input& mass,
              const Input& width, const Input& sqrt_s, const Components& component, const Output& x,
              const Output& omx, const Output& log_omx, const Output& weight) {
  const std::size_t count = component.size();
  const Column cuts(tau0, count);
  const Column masses(mass, count);
  const Column widths(width, count);
  const Column energies(sqrt_s, count);
  map_each(component, x, omx, log_omx, weight, [&](std::size_t k) {
    return mapping.resonant(row<4>(random, k), cuts[k], {masses[k], widths[k], energies[k]});
  });
}

void weight_at(const Mapping& mapping, const GivenComponents& component, const Input& x,
               const Input& omx, const Input& log_omx, const Input& weight, const Input& mu2,
               const Output& new_weight) {
  const Column scales(mu2, new_weight.size());
  for_each_point(new_weight.size(), [&](std::size_t k) {
    const auto [x_plus, x_minus] = row<2>(x, k);
    const auto [omx_plus, omx_minus] = row<2>(omx, k);
    const auto [log_plus, log_minus] = row<2>(log_omx, k);
    const MappedPoint point{
        component.data()[k],
        {Fraction::from_both(x_plus, omx_plus), Fraction::from_both(x_minus, omx_minus)},
        {log_plus, log_minus},
        weight.data()[k]};
    new_weight.data()[k] = mapping.weight_at(point, Scale::from_mu2(scales[k]));
  });
}

void recover(const Recovery& recovery, const Input& random, const Optional& x_plus,
             const Optional& omx_plus, const Optional& x_minus, const Optional& omx_minus,
             const Input& mu2, const std::optional<GivenComponents>& known,
             const Components& component, const Output& y, const Output& omy, const Output& z,
             const Output& omz, const Output& weight) {
  const std::size_t count = component.size();
  const Fractions plus(x_plus, omx_plus, count);
  const Fractions minus(x_minus, omx_minus, count);
  const Column scales(mu2, count);
  for_each_point(count, [&](std::size_t k) {
    std::optional<int> given;
    if (known) given = known->data()[k];
    const Recovered event =
        recovery.draw(row<3>(random, k), plus[k], minus[k], Scale::from_mu2(scales[k]), given);
    component.data()[k] = event.component;
    set_rows(y, omy, k, event.y);
    set_rows(z, omz, k, event.z);
    weight.data()[k] = event.weight;
  });
}

void draw_beams(const BeamSpectrum& spectrum, const Input& random, const Components& component,
                const Output& y, const Output& omy, const Output& spread) {
  for_each_point(component.size(), [&](std::size_t k) {
    const BeamFractions beams = spectrum.draw(row<5>(random, k));
    component.data()[k] = beams.component;
    set_rows(y, omy, k, beams.y);
    set_row(spread, k, beams.spread.plus, beams.spread.minus);
  });
}

void integrals(const Grid& grid, int beam, int parton, const Optional& x, const Optional& omx,
               const Input& mu2, const Output& integral) {
  const std::size_t n = grid.components();
  const std::size_t count = integral.size() / n;
  const Fractions cuts(x, omx, count);
  const Column scales(mu2, count);
  for_each_point(count, [&](std::size_t k) {
    integral_below(grid, Beam{beam}, parton, cuts[k], Scale::from_mu2(scales[k]),
                   integral.data() + k * n);
  });
}

template <class Sampler>
void construct(Sampler* self, const Grid& grid, int plus, int minus) {
  new (self) Sampler(grid, {plus, minus});
}

}  // namespace

void bind_sampling(nb::module_& module) {
  const auto in = nb::arg();
  const auto maybe = nb::arg().none();
  const auto out = nb::arg().noconvert();

  nb::class_<Mapping>(module, "Mapping")
      .def(
          "__init__",
          [](Mapping* self, const Grid& grid, double mu2, int plus, int minus,
             std::optional<double> gamma) {
            new (self) Mapping(grid, Scale::from_mu2(mu2), {plus, minus}, gamma);
          },
          in, in, in, in, maybe, WithoutGil())
      .def("gamma", [](const Mapping& mapping, int beam) { return mapping.gamma(Beam{beam}); })
      .def("endpoint", above_cut<&Mapping::endpoint>, in, in, out, out, out, out, out, WithoutGil())
      .def("adapted", above_cut<&Mapping::adapted>, in, in, out, out, out, out, out, WithoutGil())
      .def(
          "favouring",
          [](const Mapping& mapping, double tau0, double mass, double width, double sqrt_s,
             bool small_masses) {
            return mapping.favouring({tau0, {mass, width, sqrt_s}, small_masses});
          },
          WithoutGil())
      .def("resonant", resonant, in, in, in, in, in, out, out, out, out, out, WithoutGil())
      .def("weight_at", weight_at, in, in, in, in, in, in, out, WithoutGil());

  nb::class_<Recovery>(module, "Recovery")
      .def("__init__", construct<Recovery>, WithoutGil())
      .def("draw", recover, in, maybe, maybe, maybe, maybe, in, maybe, out, out, out, out, out, out,
           WithoutGil());

  nb::class_<BeamSpectrum>(module, "BeamSpectrum")
      .def("__init__", construct<BeamSpectrum>, WithoutGil())
      .def("weight", &BeamSpectrum::weight)
      .def("draw", draw_beams, in, out, out, out, out, WithoutGil());

  module.def("integral_below", integrals, in, in, in, maybe, maybe, in, out, WithoutGil());
}

}  // namespace beamgrid::python
