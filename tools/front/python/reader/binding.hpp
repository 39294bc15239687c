// What the sources of the extension beamgrid._core share. It is private to the package: Python
// checks and broadcasts the arguments and allocates the results (_arrays.py), and C++ only loops.
//
// Every .cpp file of this folder is compiled in. Each has one function bind_NAME, declared here and
// called in module.cpp, and its stubs in _core.pyi. An exception of beamgrid/error.hpp becomes the
// Python class of the same name wherever it is thrown.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <optional>
#include <string_view>

#include "beamgrid/grid.hpp"
#include "gil.hpp"

namespace beamgrid::python {

namespace nb = nanobind;

/// Contiguous doubles of any shape. Mark an Output with nb::arg().noconvert(), or a copy is filled.
using Input = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<double, nb::c_contig, nb::device::cpu>;
using Optional = std::optional<Input>;

using WithoutGil = nb::call_guard<GilReleased>;

/// Text from a file or a path, which need not be valid UTF-8.
nb::str to_python(std::string_view text);

/// The fields of beamgrid.Metadata.
nb::dict describe(const Metadata& metadata);

void bind_grid(nb::module_& module);
void bind_sampling(nb::module_& module);

}  // namespace beamgrid::python
