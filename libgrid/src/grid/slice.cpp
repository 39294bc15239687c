#include "slice.hpp"

#include <algorithm>

#include "luminosity.hpp"

namespace beamgrid {
namespace detail {

SliceReader::SliceReader(std::shared_ptr<const Reader> grid, double mu2)
    : grid_(std::move(grid)),
      mu2_(grid_->admit(1, 0, mu2).mu2),
      store_(grid_->kernels()),
      densities_(grid_->densities()),
      channels_(grid_->kernels().slice_luminosity) {
  for (ReadyDensity& density : densities_) {
    for (Block& block : density.blocks) block = store_.slice(block, mu2_);
    if (grid_->shortcuts().find(density.beam, density.parton) != nullptr) shortcuts_.add(density);
  }
  channels_.add_slices(grid_->channels(), mu2_, store_);
}

void SliceReader::eval(const ReadyDensity* density, const Point& point, double* phi_bar) const {
  if (density == nullptr) return grid_->eval(nullptr, point, phi_bar, nullptr);
  for (const Block& block : density->blocks) {
    if (block.coefficients == nullptr) {
      clear(block, phi_bar + block.first);
    } else {
      block.slice_point(block, point.x, point.omx, phi_bar + block.first);
    }
  }
}

void SliceReader::kappa_bar(const ReadyDensity* density, double* kappa_bar) const {
  std::fill_n(kappa_bar, grid_->components(), 0.0);
  if (density == nullptr) return;
  for (const Block& block : density->blocks) {
    if (block.kappa_bar != nullptr)
      std::copy_n(block.kappa_bar->lane, block.count, kappa_bar + block.first);
  }
}

}  // namespace detail

namespace {

// All of Slice::eval but its usual case, apart so that the usual case needs no stack frame.
[[gnu::noinline]] void eval_checked(const detail::SliceReader& slice, Beam beam, int parton,
                                    Fraction x, double* phi_bar) {
  const detail::ReadyDensity* density = slice.density(beam, parton);
  slice.eval(density, slice.grid().admit(x.x(), x.omx(), slice.mu2()), phi_bar);
}

}  // namespace

Slice::Slice(std::shared_ptr<const detail::SliceReader> reader) : reader_(std::move(reader)) {}

int Slice::components() const noexcept {
  return reader_->grid().components();
}

void Slice::kappa_bar(Beam beam, int parton, double* kappa_bar) const {
  reader_->kappa_bar(reader_->density(beam, parton), kappa_bar);
}

void Slice::eval(Beam beam, int parton, Fraction x, double* phi_bar) const {
  const detail::Block* only = reader_->shortcuts().find(beam, parton);
  if (__builtin_expect(only != nullptr && reader_->grid().inside(x.x(), x.omx()), 1)) {
    only->slice_point(*only, x.x(), x.omx(), phi_bar);
  } else {
    eval_checked(*reader_, beam, parton, x, phi_bar);
  }
}

void Slice::eval_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                       double* phi_bar) const {
  const detail::Reader& grid = reader_->grid();
  const detail::ReadyDensity* density = reader_->density(beam, parton);
  const auto stride = static_cast<std::size_t>(components());
  grid.eval_batch(density, grid.kernels().slice_batch, count, {x, omx}, nullptr,
                  {phi_bar, nullptr, stride}, [&](std::size_t k) {
                    reader_->eval(density, grid.admit(x[k], omx[k], reader_->mu2(), k),
                                  phi_bar + k * stride);
                  });
}

double Slice::luminosity(int parton_plus, int parton_minus, Fraction x_plus,
                         Fraction x_minus) const {
  return detail::luminosity(reader_->grid(), reader_->channels(), {parton_plus, parton_minus},
                            x_plus, x_minus, reader_->mu2());
}

void Slice::luminosity_batch(int parton_plus, int parton_minus, std::size_t count,
                             const double* x_plus, const double* omx_plus, const double* x_minus,
                             const double* omx_minus, double* luminosity) const {
  detail::luminosity_batch(reader_->grid(), reader_->channels(), {parton_plus, parton_minus}, count,
                           {x_plus, omx_plus}, {x_minus, omx_minus}, &reader_->mu2(), 0,
                           luminosity);
}

}  // namespace beamgrid
