#include "tools/jobs/validate/evaluator.hpp"

#include <fmt/format.h>

#include "formats/card/open_card.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/validate/direct.hpp"
#include "tools/jobs/validate/subject.hpp"
#include "tools/physics/numerics/error_measure.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid {
namespace {

constexpr double direct_tolerance = 1e-12;

void refuse_delta_functions(const Metadata& grid) {
  for (std::size_t n = 0; !grid.has_isr && n < grid.components.size(); ++n) {
    if (!grid.components[n].delta.plus && !grid.components[n].delta.minus) continue;
    throw ArgumentError(fmt::format(
        "{}with model = \"none\", the density of component {} is a delta function, which has no "
        "value to print. xsec and sample can use this grid",
        about(grid), n));
  }
}

}  // namespace

Evaluator::Evaluator(const Grid& grid, const Options& options)
    : grid_(options.helicity ? grid.helicity() : grid), helicity_(options.helicity) {
  refuse_delta_functions(grid.metadata());
  if (!options.direct) return;
  collider_ = std::make_unique<Collider>(card_of(grid.metadata()), options.threads);
  // This throws unless the card has the grid's components and partons.
  subjects_of(grid, *collider_);
}

void Evaluator::check(Fraction x, Scale scale) const {
  grid_.value(0, Beam::plus, 0, x, scale);
}

std::string Evaluator::rows(std::size_t point, Fraction x, Scale scale) const {
  const auto densities = detail::Access::data(grid_).of_kind(Kind::full);
  std::vector<std::vector<Value>> values;
  for (const Density& density : densities) {
    if (collider_) values.push_back(integrated(density, x, scale));
  }

  const std::string start = fmt::format("{},{},{},{}", point, x.x(), x.omx(), scale.mu2());
  std::string rows;
  for (int n = 0; n < grid_.components(); ++n) {
    for (std::size_t d = 0; d < densities.size(); ++d) {
      const Density& density = densities[d];
      const Value value =
          collider_ ? values[d][n] : grid_.value(n, density.beam, density.parton, x, scale);
      rows +=
          fmt::format("{},{},{},{},{},{},{}\n", start, n, beam_sign(density.beam), density.parton,
                      value.phi_bar, value.kappa_bar, value.phi(grid_.nearest(x)));
    }
  }
  return rows;
}

std::vector<Value> Evaluator::integrated(const Density& density, Fraction x, Scale scale) const {
  const auto is_it = [&](const DensitySources& other) {
    return other.beam == density.beam && other.parton == density.parton &&
           other.kind == full_kind(helicity_);
  };
  const auto& sources = std::ranges::find_if(collider_->densities(), is_it)->tables;
  std::vector<Value> values(sources.size());
  for (std::size_t n = 0; n < sources.size(); ++n) {
    if (!sources[n]) continue;
    const std::size_t first = std::ranges::find(sources, sources[n]) - sources.begin();
    values[n] = first < n ? values[first] : integrated(*sources[n], density.tables[n], x, scale);
  }
  for (std::size_t n = 0; n < values.size(); ++n) {
    values[n].phi_bar *= std::sqrt(collider_->weight(n));
  }
  return values;
}

Value Evaluator::integrated(const Source& source, TableRef table, Fraction x, Scale scale) const {
  const Direct direct(source, collider_->isr(), std::array{scale.mu2()}, direct_tolerance);
  const auto [value, error] = direct.phi_bar(x).front();
  if (const double tolerance = collider_->tolerance(); error > tolerance * std::abs(value)) {
    // The relative error is large, which is harmless where the value is negligible or next to a
    // change of sign. The grid's measure of error allows for both.
    const GridData& data = detail::Access::data(grid_);
    const auto phi_bar = [&](Fraction at) {
      return evaluate_plain(data, table, at, scale).phi_bar;
    };
    const double relative = error / ErrorMeasure(phi_bar, data.set(table)).scale(x, value);
    if (relative > tolerance) {
      throw CheckFailed(fmt::format("{}: at {}, the direct integration converges only to {:.1e}",
                                    source.describe(), describe(x), relative));
    }
  }
  return {value, direct.kappa_bar(0)};
}

}  // namespace beamgrid
