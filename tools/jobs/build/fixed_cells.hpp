// Tables on the nodes that a card gives: between them, polynomials in x and in ln μ².
#pragma once

#include <vector>

#include "tools/jobs/build/adaptive_cells.hpp"

namespace beamgrid {

/// The accuracy is measured halfway between the nodes.
Tabulated fixed_cells(const std::vector<Source>& sources, const Isr& isr, const NodesCard& nodes,
                      int threads, const std::function<void(double share)>& progress);

}  // namespace beamgrid
