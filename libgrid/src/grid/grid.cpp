#include "beamgrid/grid.hpp"

#include <algorithm>
#include <cmath>

#include "access.hpp"
#include "fraction.hpp"
#include "reader.hpp"
#include "text.hpp"

namespace beamgrid {

double Value::phi(Fraction x) const noexcept {
  return phi_bar == 0 ? 0 : phi_bar * std::pow(exact_omx(x), -kappa_bar);
}

double Value::phi_bar_for(double gamma, Fraction x) const {
  // A consumer's own 1-β may differ from κ̄ by rounding.
  constexpr double rounding = 1e-12;
  if (!(gamma >= kappa_bar - rounding)) {
    throw ArgumentError("gamma = " + to_text(gamma) + " is not at least the natural exponent " +
                        to_text(kappa_bar) + ", so phi (1-x)^gamma would diverge at x = 1");
  }
  if (gamma <= kappa_bar + rounding) return phi_bar;
  return phi_bar * std::pow(exact_omx(x), gamma - kappa_bar);
}

Grid::Grid(std::shared_ptr<const detail::Reader> reader) : reader_(std::move(reader)) {}

Grid Grid::open(const std::string& name_or_path, OutOfRange out_of_range) {
  const std::optional<Pin> pin = pin_of(name_or_path);
  const std::string path = find_grid(pin ? pin->name : name_or_path);
  try {
    Grid grid = detail::Access::make(load_grid(path), out_of_range);
    if (pin && (pin->id.empty() || grid.id().rfind(pin->id, 0) != 0)) {
      throw NotFoundError("the grid " + pin->name + " has the id " + grid.id() + ", not \"" +
                          pin->id + "\". It was found as " + path +
                          ". If that is the grid you mean, write " + pin->name + "@" + grid.id());
    }
    return grid;
  } catch (const FileError& error) {
    throw FileError(path + ": " + error.cause());
  }
}

const Metadata& Grid::metadata() const noexcept {
  return reader_->data().metadata;
}

const std::string& Grid::id() const {
  std::call_once(reader_->id_known, [&] { reader_->id = grid_id(reader_->data()); });
  return reader_->id;
}

int Grid::components() const noexcept {
  return reader_->components();
}

Fraction Grid::nearest(Fraction x) const noexcept {
  return reader_->nearest(x);
}

void Grid::eval(Beam beam, int parton, Fraction x, Scale scale, double* phi_bar,
                double* kappa_bar) const {
  reader_->layout.eval(beam, parton, {x.x(), x.omx(), scale.mu2()}, phi_bar, kappa_bar);
}

Value Grid::value(int component, Beam beam, int parton, Fraction x, Scale scale) const {
  reader_->refuse_delta(beam, parton, component);
  const detail::Point point = reader_->admit(x.x(), x.omx(), scale.mu2());
  return reader_->layout.walk(beam, parton, point).at(component);
}

void Grid::phi(Beam beam, int parton, Fraction x, Scale scale, double* phi) const {
  const detail::Layout& layout = reader_->layout;
  const detail::Point point{x.x(), x.omx(), scale.mu2()};
  if (!layout.fast_phi(beam, parton, point, phi)) layout.checked_phi(beam, parton, point, phi);
}

void Grid::phi_all(Beam beam, Fraction x, Scale scale, double* phi) const {
  reader_->layout.phi_all(beam, {x.x(), x.omx(), scale.mu2()}, phi);
}

void Grid::phi_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                     const double* mu2, double* phi) const {
  reader_->layout.phi_batch(beam, parton, count, {x, omx}, mu2, phi);
}

void Grid::phi_bar_for(double gamma, Beam beam, int parton, Fraction x, Scale scale,
                       double* phi_bar) const {
  reader_->refuse_delta(beam, parton);
  const detail::Point point = reader_->admit(x.x(), x.omx(), scale.mu2());
  detail::ComponentWalk walk = reader_->layout.walk(beam, parton, point);
  for (int n = 0; n < components(); ++n)
    phi_bar[n] = walk.at(n).phi_bar_for(gamma, point.fraction());
}

double Grid::luminosity(int parton_plus, int parton_minus, Fraction x_plus, Fraction x_minus,
                        Scale scale) const {
  return reader_->layout.luminosity({parton_plus, parton_minus}, x_plus, x_minus, scale.mu2());
}

void Grid::eval_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                      const double* mu2, double* phi_bar, double* kappa_bar) const {
  reader_->layout.eval_batch(beam, parton, count, {x, omx}, mu2, phi_bar, kappa_bar);
}

void Grid::luminosity_batch(int parton_plus, int parton_minus, std::size_t count,
                            const double* x_plus, const double* omx_plus, const double* x_minus,
                            const double* omx_minus, const double* mu2, double* luminosity) const {
  reader_->layout.luminosity_batch({parton_plus, parton_minus}, count, {x_plus, omx_plus},
                                   {x_minus, omx_minus}, mu2, luminosity);
}

Grid Grid::helicity(PerBeam<bool> beams) const {
  GridData data = reader_->data();
  if (!data.metadata.has_helicity) {
    throw ArgumentError(about(data.metadata) +
                        "it holds no helicity densities. They need a card with "
                        "model = \"dglap\", order = \"ll\" and helicity = true under [isr]");
  }
  const auto unwanted = [&](const Density& density) {
    return kind_info(density.kind).helicity != beams[density.beam];
  };
  std::vector<Density>& densities = data.densities;
  densities.erase(std::remove_if(densities.begin(), densities.end(), unwanted), densities.end());
  for (Density& density : densities) {
    density.kind = kind_info(density.kind).by_component ? Kind::full : Kind::isr;
  }
  // The partons keep their order, with the positive beam first.
  std::stable_sort(densities.begin(), densities.end(),
                   [](const Density& a, const Density& b) { return a.beam > b.beam; });
  return Grid(std::make_shared<const detail::Reader>(std::move(data), reader_->out_of_range(),
                                                     reader_->layout.kernels()));
}

Slice Grid::at(Scale scale) const {
  return Slice(std::make_shared<const detail::SliceReader>(reader_, scale.mu2()));
}

Slice::Slice(std::shared_ptr<const detail::SliceReader> reader) : reader_(std::move(reader)) {}

int Slice::components() const noexcept {
  return reader_->grid->components();
}

void Slice::kappa_bar(Beam beam, int parton, double* kappa_bar) const {
  reader_->grid->refuse_delta(beam, parton);
  reader_->layout.sliced_kappa_bar(beam, parton, kappa_bar);
}

void Slice::eval(Beam beam, int parton, Fraction x, double* phi_bar) const {
  reader_->layout.eval<true>(beam, parton, {x.x(), x.omx(), reader_->mu2}, phi_bar, nullptr);
}

void Slice::eval_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                       double* phi_bar) const {
  reader_->layout.eval_batch(beam, parton, count, {x, omx}, &reader_->mu2, phi_bar, nullptr);
}

double Slice::luminosity(int parton_plus, int parton_minus, Fraction x_plus,
                         Fraction x_minus) const {
  return reader_->layout.luminosity({parton_plus, parton_minus}, x_plus, x_minus, reader_->mu2);
}

void Slice::luminosity_batch(int parton_plus, int parton_minus, std::size_t count,
                             const double* x_plus, const double* omx_plus, const double* x_minus,
                             const double* omx_minus, double* luminosity) const {
  reader_->layout.luminosity_batch({parton_plus, parton_minus}, count, {x_plus, omx_plus},
                                   {x_minus, omx_minus}, &reader_->mu2, luminosity);
}

const char* detail::Access::instruction_set(const Grid& grid) {
  return grid.reader_->layout.kernels().name;
}

const GridData& detail::Access::data(const Grid& grid) {
  return grid.reader_->data();
}

Grid detail::Access::make(GridData data, OutOfRange out_of_range) {
  return Grid(
      std::make_shared<const Reader>(std::move(data), out_of_range, kernels::chosen_kernels()));
}

}  // namespace beamgrid
