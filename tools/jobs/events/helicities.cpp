#include "tools/jobs/events/helicities.hpp"

#include "libgrid/internal/access.hpp"

namespace beamgrid {

HelicitySource::HelicitySource(const Grid& grid, Scale scale, PerBeam<int> partons,
                               PerBeam<double> polarisation)
    : polarisation_(polarisation) {
  const GridData& data = detail::Access::data(grid);
  for (const Beam beam : both_beams) {
    const TableRef delta = data.table(beam, partons[beam], Kind::isr_helicity);
    if (!delta) continue;
    transfer_[beam] =
        Transfer{{data, data.table(beam, partons[beam], Kind::isr), scale}, {data, delta, scale}};
  }
}

Helicities HelicitySource::draw(const PartonEvent& event, Uniform& uniform) const {
  Helicities result{{}, polarisation_};
  for (const Beam beam : both_beams) {
    double mean = polarisation_[beam];
    // Γ and ΔΓ have the same power of 1-z. Where Γ is 0, the mean is NaN, and no event lies there.
    if (const std::optional<Transfer>& tables = transfer_[beam]) {
      mean *= tables->delta_gamma.table(event.z[beam]) / tables->gamma.table(event.z[beam]);
    }
    result.helicity[beam] = 2 * uniform() - 1 < mean ? 1 : -1;
  }
  return result;
}

}  // namespace beamgrid
