// ∫ φ d(1-x), from 1-x = 0 up to a cut.
#include <algorithm>
#include <cmath>

#include "access.hpp"
#include "arguments.hpp"
#include "beamgrid/sampling.hpp"
#include "curve.hpp"
#include "grid/reader.hpp"

namespace beamgrid {

void integral_below(const Grid& grid, Beam beam, int parton, Fraction cut, Scale scale,
                    double* integral) {
  detail::check_beam(beam);
  const detail::Point point = detail::Access::reader(grid).admit(cut.x(), cut.omx(), scale.mu2());
  const GridData& data = detail::Access::data(grid);
  std::fill_n(integral, grid.components(), 0.0);
  parton = sampling::resolve(data.metadata, {parton, parton})[beam];
  const Density* density = data.density(beam, parton);
  if (density == nullptr || point.omx == 0) return;

  for (int n = 0; n < grid.components(); ++n) {
    const Component& component = data.metadata.components[n];
    if (const TableRef ref = density->tables[n]) {
      const sampling::Curve curve(data, ref, Scale::from_mu2(point.mu2));
      integral[n] = std::sqrt(component.weight) * curve.integral_below(point.fraction());
    } else if (detail::is_delta(data.metadata, beam, parton, component)) {
      integral[n] = std::sqrt(component.weight);
    }
  }
}

}  // namespace beamgrid
