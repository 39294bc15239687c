#pragma once

namespace beamgrid::python {

/// Makes the jobs' messages name their parameters as Python's keywords.
void spell_as_keywords();

}  // namespace beamgrid::python
