#include "curve.hpp"

#include <algorithm>
#include <cmath>

#include "access.hpp"
#include "beamgrid/sampling.hpp"
#include "gauss.hpp"
#include "grid/reader.hpp"
#include "text.hpp"

namespace beamgrid {
namespace sampling {
namespace {

constexpr double ln2 = 0.69314718055994530942;
// e^-40 is below the rounding of a double.
constexpr double negligible_e_folds = 40;

// Appends points up to `end`, at most `step` apart.
void extend(std::vector<double>& points, double end, double step) {
  const double start = points.back();
  const int count = static_cast<int>(std::min(std::ceil((end - start) / step), 1000.0));
  for (int k = 1; k < count; ++k) points.push_back(start + (end - start) * k / count);
  if (end > start) points.push_back(end);
}

}  // namespace

double to_q(Fraction x) {
  return x.x() <= x.omx() ? std::log(2 * x.x()) : -std::log(2 * x.omx());
}

Fraction from_q(double q) {
  const double t = std::exp(-std::fabs(q)) / 2;
  return q <= 0 ? Fraction::from_x(t) : Fraction::from_omx(t);
}

std::vector<double> cell_edges(const TableSet& set) {
  const double step = set.logarithmic ? 1e3 : 2;
  std::vector<double> edges{std::log(2 * set.x_edges.front())};
  for (const double x : set.x_edges) extend(edges, std::log(2 * x), step);
  for (auto omx = set.omx_edges.rbegin(); omx != set.omx_edges.rend(); ++omx) {
    extend(edges, *omx > 0 ? -std::log(2 * *omx) : edges.back() + negligible_e_folds, step);
  }
  return edges;
}

Curve::Curve(const GridData& data, TableRef ref, Scale scale)
    : kappa_bar_(evaluate_plain(data, ref, Fraction::from_x(1), scale).kappa_bar) {
  if (!(kappa_bar_ < 1)) {
    throw RangeError(about(data.metadata) + "at mu2 = " + to_text(scale.mu2()) +
                     " GeV^2, a density with kappa_bar = " + to_text(kappa_bar_) +
                     " has no integral");
  }
  const TableSet& set = data.set(ref);
  cells_ = {set.logarithmic, set.x_edges, set.omx_edges, {}, {}, 0, {}, 0, {}};
  for (const std::vector<double>* edges : {&cells_.x_edges, &cells_.omx_edges}) {
    for (std::size_t k = 1; k < edges->size(); ++k) {
      const double a = (*edges)[k - 1];
      const double b = (*edges)[k];
      const double half_width = (cells_.logarithmic ? std::log(b / a) : b - a) / 2;
      centre_.push_back((cells_.logarithmic ? std::log(a) : a) + half_width);
      scale_.push_back(1 / half_width);
    }
  }

  const Place mu2 = locate(set.mu2_edges, true, scale.mu2());
  std::vector<double> v_powers;
  for (const Term& term : set.terms) {
    terms_ = std::max<std::size_t>(terms_, term.i + 1);
    v_powers.push_back(std::pow(mu2.coordinate, term.j));
  }
  coefficients_.resize(set.cells() * terms_);
  for (std::size_t cell = 0; cell < set.cells(); ++cell) {
    const double* c = set.polynomial(ref.table, cell, mu2.cell);
    for (std::size_t k = 0; k < set.terms.size(); ++k) {
      coefficients_[cell * terms_ + set.terms[k].i] += c[k] * v_powers[k];
    }
  }
}

double Curve::table(Fraction x) const {
  const bool low = x.x() <= x.omx();
  const std::vector<double>& edges = low ? cells_.x_edges : cells_.omx_edges;
  const double t = std::max(low ? x.x() : x.omx(), edges.front());
  const std::size_t cell = (low ? 0 : cells_.x_cells()) +
                           (std::upper_bound(edges.begin(), edges.end() - 1, t) - edges.begin()) -
                           1;
  const double u = ((cells_.logarithmic ? std::log(t) : t) - centre_[cell]) * scale_[cell];
  double sum = 0;
  for (std::size_t i = terms_; i-- > 0;) sum = sum * u + coefficients_[cell * terms_ + i];
  return sum;
}

std::vector<double> Curve::polynomial(std::size_t cell) const {
  const double* first = &coefficients_[cell * terms_];
  return {first, first + terms_};
}

double Curve::per_q(double q) const {
  const Fraction x = from_q(q);
  if (q <= 0) return table(x) * x.x() * std::pow(x.omx(), -kappa_bar_);
  return table(x) * std::exp(-(1 - kappa_bar_) * (q + ln2));
}

std::vector<double> Curve::segments() const {
  const double decay = 1 - kappa_bar_;
  const std::vector<double> edges = cell_edges(cells_);
  std::vector<double> points{edges.front()};
  for (const double q : edges) {
    // Near x = 1/2, the factor (1-x)^-κ̄ is no exponential in q.
    extend(points, q, q <= 0 ? 2 / std::max(1.0, decay / 4) : 4 / decay);
  }
  extend(points, points.back() + negligible_e_folds / decay, 4 / decay);
  return points;
}

// Past the last segment the table is constant, and the integral is per_q / (1-κ̄).
double Curve::integral_below(Fraction cut) const {
  if (cut.omx() <= 0) return 0;
  const auto density = [&](double q) { return per_q(q); };
  double sum = 0;
  double from = to_q(cut);
  for (const double q : segments()) {
    if (q <= from) continue;
    sum += gauss<16>(density, from, q);
    from = q;
  }
  return sum + per_q(from) / (1 - kappa_bar_);
}

}  // namespace sampling

void integral_below(const Grid& grid, Beam beam, int parton, Fraction cut, Scale scale,
                    double* integral) {
  detail::check_beam(beam);
  const detail::Point point = detail::Access::reader(grid).admit(cut.x(), cut.omx(), scale.mu2());
  const GridData& data = detail::Access::data(grid);
  std::fill_n(integral, grid.components(), 0.0);
  parton = detail::resolved(data.metadata, beam, parton);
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
