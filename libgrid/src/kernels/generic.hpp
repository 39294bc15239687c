// The kernels are written once, and compiled for each instruction set. `Isa` keeps the copies apart
// for the linker, and gives what halves.hpp lists, and `interleaved`: the number of polynomials
// that the registers hold at once.
#pragma once

#include "density.hpp"
#include "luminosity.hpp"
#include "phi.hpp"

namespace beamgrid::kernels {

template <class Isa>
constexpr Kernels kernels_for(const char* name) {
  using PhiBar = DensityKernels<Isa>;
  using Moving = LuminosityKernels<Isa, false>;
  using Sliced = LuminosityKernels<Isa, true>;
  return {name,
          PhiBar::point_for,
          PhiBar::batch,
          PhiBar::slice_point_for,
          PhiBar::slice_batch,
          {Moving::point_for, Moving::batch},
          {Sliced::point_for, Sliced::batch},
          Sliced::terms_for,
          Moving::apart_for,
          {PhiKernels<Isa>::point, PhiKernels<Isa>::batch}};
}

}  // namespace beamgrid::kernels
