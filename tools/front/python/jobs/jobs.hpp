// What the sources of the extension beamgrid._tools share. It is private to the package, whose
// _options.py checks the types of the arguments. Reports pass as the JSON that the command prints.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <vector>

#include "formats/text/warnings.hpp"
#include "tools/front/python/reader/gil.hpp"
#include "tools/front/shared/job_grid.hpp"
#include "tools/front/shared/option_text.hpp"

namespace beamgrid::python {

namespace nb = nanobind;

using Numbers = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Unlocked = nb::call_guard<GilReleased>;

/// For a job that runs without the GIL. It throws Python's KeyboardInterrupt after Ctrl-C.
Progress heeding_signals();

nb::ndarray<nb::numpy, double> to_numpy(std::vector<double> values);

/// From the options `isr` and `set`, as _options.read() gives them.
CardChanges changes_from(const nb::dict& options);

/// From a dictionary such as {"loss": 0.05}, whose sizes may also be text, as "5%".
VariationSizes sizes_from(const nb::dict& sizes);

void bind_cross_sections(nb::module_& module);
void bind_grids(nb::module_& module);
void bind_simulation(nb::module_& module);

}  // namespace beamgrid::python
