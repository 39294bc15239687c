#include "tools/physics/numerics/error_measure.hpp"

#include <limits>

namespace beamgrid {

// The cells are narrow at a table's features, so some cell edge lies close to each extreme.
std::vector<Fraction> ErrorMeasure::extremes(const std::function<double(Fraction x)>& phi_bar,
                                             const TableSet& set) {
  std::vector<Fraction> places(3, Fraction::from_x(std::max(floor_x, set.x_edges.front())));
  std::array<double, 3> records{-HUGE_VAL, -HUGE_VAL, std::abs(phi_bar(places.back()))};
  for (const Half half : both_halves) {
    for (const double t : half == Half::low ? set.x_edges : set.omx_edges) {
      const Fraction x = fraction_at(half, t);
      const double value = phi_bar(x);
      const std::array merits{-value, value, x.x() >= floor_x ? std::abs(value) : 0};
      for (std::size_t k = 0; k < merits.size(); ++k) {
        if (!(merits[k] > records[k])) continue;
        records[k] = merits[k];
        places[k] = x;
      }
    }
  }
  return places;
}

ErrorMeasure::ErrorMeasure(const std::function<double(Fraction x)>& phi_bar, const TableSet& set)
    : ErrorMeasure(phi_bar, set, extremes(phi_bar, set)) {}

ErrorMeasure::ErrorMeasure(std::function<double(Fraction x)> phi_bar, const TableSet& set,
                           std::span<const Fraction> extremes)
    : phi_bar_(std::move(phi_bar)), x_min_(set.x_edges.front()) {
  double least = 0;
  double most = 0;
  for (const Fraction x : extremes) {
    const double value = phi_bar_(x);
    least = std::min(least, value);
    most = std::max(most, value);
    if (x.x() >= floor_x) floor_ = std::max(floor_, floor_share * std::abs(value));
  }
  // Where a table should be zero it is noise of either sign, far below the floor. That does not
  // count as a change of sign.
  changes_sign_ = std::min(-least, most) > floor_;
}

double ErrorMeasure::scale(Fraction x, double reference) const {
  const double plain = std::max(std::abs(reference), floor_);
  if (!changes_sign_ || exact_part(x) < smallest_omx) return plain;
  double least = reference;
  double most = reference;
  for (const double u : {-1.0, -0.5, 0.5, 1.0}) {
    const Fraction near = fraction_at(half_of(x), window(exact_part(x)).at(u));
    const double value = phi_bar_(near.x() < x_min_ ? Fraction::from_x(x_min_) : near);
    least = std::min(least, value);
    most = std::max(most, value);
  }
  return least < 0 && most > 0 ? std::max({plain, -least, most}) : plain;
}

double ErrorMeasure::operator()(Fraction x, double value, double reference) const {
  if (value == reference) return 0;
  const double error = std::abs(value - reference) / scale(x, reference);
  return std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
}

}  // namespace beamgrid
