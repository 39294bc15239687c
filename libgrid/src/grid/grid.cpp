#include "beamgrid/grid.hpp"

#include <algorithm>
#include <cmath>

#include "access.hpp"
#include "fraction.hpp"
#include "kernels/isa.hpp"
#include "luminosity.hpp"
#include "slice.hpp"
#include "text.hpp"

namespace beamgrid {

using detail::ComponentWalk;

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
  const std::string path = find_grid(name_or_path);
  try {
    return detail::Access::make(load_grid(path), out_of_range);
  } catch (const FileError& error) {
    throw FileError(path + ": " + error.cause());
  }
}

const Metadata& Grid::metadata() const noexcept {
  return reader_->data().metadata;
}

int Grid::components() const noexcept {
  return reader_->components();
}

Fraction Grid::nearest(Fraction x) const noexcept {
  return reader_->nearest(x);
}

void Grid::eval(Beam beam, int parton, Fraction x, Scale scale, double* phi_bar,
                double* kappa_bar) const {
  const detail::Block* only = reader_->shortcuts().find(beam, parton);
  if (__builtin_expect(only != nullptr && reader_->inside(x.x(), x.omx(), scale.mu2()), 1)) {
    only->point(*only, x.x(), x.omx(), scale.mu2(), phi_bar, kappa_bar);
  } else {
    reader_->eval(beam, parton, x, scale.mu2(), phi_bar, kappa_bar);
  }
}

Value Grid::value(int component, Beam beam, int parton, Fraction x, Scale scale) const {
  reader_->refuse_delta(beam, parton, component);
  return ComponentWalk(*reader_, beam, parton, x, scale.mu2()).at(component);
}

// Component by component, for any point and grid. `index` is that of the point in a batch.
static void checked_phi(const detail::Reader& reader, Beam beam, int parton, Fraction x, double mu2,
                        double* phi, std::size_t index) {
  reader.refuse_delta(beam, parton);
  const detail::Point point = reader.admit(x.x(), x.omx(), mu2, index);
  // So a point that was clamped gives the same bits as the edge.
  const kernels::Whole* whole = reader.whole(beam, parton);
  if (whole != nullptr && reader.kernels().phi.point(*whole, point.x, point.omx, point.mu2, phi))
    return;
  ComponentWalk walk(reader, beam, parton, point.fraction(), point.mu2);
  for (int n = 0; n < reader.components(); ++n) phi[n] = walk.at(n).phi(walk.x());
}

void Grid::phi(Beam beam, int parton, Fraction x, Scale scale, double* phi) const {
  const kernels::Whole* whole = reader_->whole(beam, parton);
  if (whole != nullptr && reader_->kernels().phi.point(*whole, x.x(), x.omx(), scale.mu2(), phi))
    return;
  checked_phi(*reader_, beam, parton, x, scale.mu2(), phi, detail::Reader::single);
}

void Grid::phi_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                     const double* mu2, double* phi) const {
  const kernels::Whole* whole = reader_->whole(beam, parton);
  const auto stride = static_cast<std::size_t>(components());
  const auto all = [&](std::size_t start, std::size_t size) {
    return whole != nullptr &&
           reader_->kernels().phi.batch(*whole, size, {x + start, omx + start}, mu2 + start,
                                        phi + start * stride, stride);
  };
  detail::for_each_chunk(count, all, [&](std::size_t k) {
    checked_phi(*reader_, beam, parton, Fraction::from_both(x[k], omx[k]), mu2[k], phi + k * stride,
                k);
  });
}

void Grid::phi_bar_for(double gamma, Beam beam, int parton, Fraction x, Scale scale,
                       double* phi_bar) const {
  reader_->refuse_delta(beam, parton);
  ComponentWalk walk(*reader_, beam, parton, x, scale.mu2());
  for (int n = 0; n < components(); ++n) phi_bar[n] = walk.at(n).phi_bar_for(gamma, walk.x());
}

double Grid::luminosity(int parton_plus, int parton_minus, Fraction x_plus, Fraction x_minus,
                        Scale scale) const {
  return detail::luminosity(*reader_, reader_->channels(), {parton_plus, parton_minus}, x_plus,
                            x_minus, scale.mu2());
}

void Grid::eval_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                      const double* mu2, double* phi_bar, double* kappa_bar) const {
  const detail::Reader& reader = *reader_;
  reader.refuse_delta(beam, parton);
  const detail::ReadyDensity* density = find_density(reader.densities(), beam, parton);
  const auto stride = static_cast<std::size_t>(components());
  reader.eval_batch(density, reader.kernels().batch, count, {x, omx}, mu2,
                    {phi_bar, kappa_bar, stride}, [&](std::size_t k) {
                      reader.eval(density, reader.admit(x[k], omx[k], mu2[k], k),
                                  phi_bar + k * stride,
                                  kappa_bar == nullptr ? nullptr : kappa_bar + k * stride);
                    });
}

void Grid::luminosity_batch(int parton_plus, int parton_minus, std::size_t count,
                            const double* x_plus, const double* omx_plus, const double* x_minus,
                            const double* omx_minus, const double* mu2, double* luminosity) const {
  detail::luminosity_batch(*reader_, reader_->channels(), {parton_plus, parton_minus}, count,
                           {x_plus, omx_plus}, {x_minus, omx_minus}, mu2, 1, luminosity);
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
                                                     reader_->kernels()));
}

Slice Grid::at(Scale scale) const {
  return Slice(std::make_shared<const detail::SliceReader>(reader_, scale.mu2()));
}

const char* detail::Access::instruction_set(const Grid& grid) {
  return grid.reader_->kernels().name;
}

const GridData& detail::Access::data(const Grid& grid) {
  return grid.reader_->data();
}

Grid detail::Access::make(GridData data, OutOfRange out_of_range) {
  return Grid(std::make_shared<const Reader>(std::move(data), out_of_range, chosen_kernels()));
}

}  // namespace beamgrid
