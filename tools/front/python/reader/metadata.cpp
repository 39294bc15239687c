#include "binding.hpp"

namespace beamgrid::python {
namespace {

template <class T>
nb::object convert(const T& number) {
  return nb::cast(number);
}

nb::object convert(const Spread& spread);
nb::object convert(const Component& component);

template <class T>
nb::object convert(const std::vector<T>& values) {
  nb::list list;
  for (const T& value : values) list.append(convert(value));
  return nb::tuple(list);
}

template <class T>
nb::object convert(const PerBeam<T>& values) {
  nb::dict by_beam;
  by_beam[nb::int_(+1)] = convert(values.plus);
  by_beam[nb::int_(-1)] = convert(values.minus);
  return std::move(by_beam);
}

nb::object python_class(const char* name) {
  return nb::module_::import_("beamgrid._metadata").attr(name);
}

nb::object convert(const Spread& spread) {
  return python_class("Spread")(spread.sigma, convert(spread.factor), convert(spread.density));
}

nb::object convert(const Component& component) {
  return python_class("Component")(component.weight, convert(component.particle),
                                   convert(component.delta), convert(component.kappa));
}

}  // namespace

nb::dict describe(const Metadata& metadata) {
  nb::dict fields;
  fields["name"] = to_python(metadata.name);
  fields["description"] = to_python(metadata.description);
  fields["note"] = to_python(metadata.note);
  fields["isr"] = to_python(metadata.isr);
  fields["citations"] = to_python(metadata.citations);
  fields["builder"] = to_python(metadata.builder);
  fields["card"] = to_python(metadata.card);
  fields["format_version"] = nb::make_tuple(metadata.format_major, metadata.format_minor);
  fields["lepton"] = metadata.lepton;
  fields["energy"] = convert(metadata.energy);
  fields["spread"] = convert(metadata.spread);
  fields["components"] = convert(metadata.components);
  fields["partons"] = convert(metadata.partons);
  fields["x_min"] = metadata.x_min;
  fields["mu2_min"] = metadata.mu2_min;
  fields["mu2_max"] = metadata.mu2_max;
  fields["tolerance"] = metadata.tolerance;
  fields["accuracy"] = metadata.accuracy;
  fields["polarisation"] = convert(metadata.polarisation);
  fields["spread_correlation"] = metadata.spread_correlation;
  fields["has_isr"] = metadata.has_isr;
  fields["has_helicity"] = metadata.has_helicity;
  fields["folded"] = metadata.folded;
  fields["nominal_energy"] = convert(metadata.nominal_energy);
  fields["resolved_photons"] = metadata.resolved_photons;
  fields["crossing_angle"] = metadata.crossing_angle;
  return fields;
}

}  // namespace beamgrid::python
