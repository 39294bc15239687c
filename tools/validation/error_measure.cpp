#include "tools/validation/error_measure.hpp"

#include <limits>

namespace beamgrid {

ErrorMeasure::ErrorMeasure(std::function<double(Fraction x)> phi_bar, const TableSet& set)
    : phi_bar_(std::move(phi_bar)), x_min_(set.x_edges.front()) {
  // The cells follow the table's features, so their edges come close to its extremes.
  std::vector<double> values;
  for (const Half half : both_halves) {
    for (const double t : half == Half::low ? set.x_edges : set.omx_edges) {
      const Fraction x = fraction_at(half, t);
      values.push_back(phi_bar_(x));
      if (x.x() >= floor_x) floor_ = std::max(floor_, floor_share * std::abs(values.back()));
    }
  }
  if (x_min_ < floor_x) {
    floor_ = std::max(floor_, floor_share * std::abs(phi_bar_(Fraction::from_x(floor_x))));
  }
  // A table that is zero in part wavers around zero there, far below the floor. That is no sign.
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  changes_sign_ = *least<-floor_&& * most> floor_;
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
