// The survey is sampled at twice as many nodes as the polynomial has degrees, and its Chebyshev
// series is cut off. That is close to the best polynomial, and the same nodes show its error.
#include "tools/jobs/build/tables.hpp"
#include "tools/physics/numerics/error_measure.hpp"

namespace beamgrid {
namespace {

// Where a table is negligible, its survey wavers around zero. That is no change of sign.
bool opposite_signs(double a, double b, double floor) {
  return std::min(a, b) < -floor && std::max(a, b) > floor;
}

}  // namespace

std::vector<Term> triangle_terms(std::size_t degree, bool depends_on_mu) {
  std::vector<Term> terms;
  const int d = static_cast<int>(degree);
  for (int j = 0; j <= (depends_on_mu ? d : 0); ++j) {
    for (int i = 0; i + j <= d; ++i) terms.push_back({i, j});
  }
  return terms;
}

CellFit::CellFit(const Survey& survey, std::size_t degree, const std::vector<double>& mu2_edges)
    : survey_(&survey),
      degree_(degree),
      u_nodes_(lobatto_nodes(2 * degree + 2)),
      project_u_(chebyshev_transform(2 * degree + 2).rows_from(0, degree + 1)) {
  const std::size_t v_degree = survey.source().radiated ? degree : 0;
  const std::size_t v_sampled = survey.source().radiated ? 2 * degree + 2 : 0;
  const std::vector<double> v_nodes = lobatto_nodes(v_sampled);
  project_v_ = chebyshev_transform(v_sampled).rows_from(0, v_degree + 1).transposed();
  expand_v_ = chebyshev_values(v_nodes, v_degree).transposed();

  const Matrix floor =
      Matrix::of(1, survey.floor().size(), [&](auto, auto scale) { return survey.floor()[scale]; });
  for (std::size_t k = 1; k < mu2_edges.size(); ++k) {
    const Interval cell{mu2_edges[k - 1], mu2_edges[k]};
    std::vector<double> mu2;
    mu2.reserve(v_nodes.size());
    for (const double v : v_nodes) mu2.push_back(cell.at(v));
    to_nodes_.push_back(survey.interpolation(cell, mu2));
    floor_.push_back(to_nodes_.back()(floor));
    near_onset_.push_back(std::ranges::lower_bound(mu2, survey.past_onset()) - mu2.begin());
  }
  if (const double mu2 = survey.past_onset(); mu2 > mu2_edges.front()) {
    to_onset_ = survey.interpolation({mu2 * (1 - 1e-9), mu2}, std::array{mu2});
    onset_floor_ = std::abs(to_onset_(floor)(0, 0));
  }
}

// At each point, the size to which errors are relative just above the density's threshold.
std::vector<double> CellFit::sizes_past_onset(const Samples& samples) const {
  const Matrix at = to_onset_(samples.at);
  const bool signs = survey_->changes_sign();
  const Matrix below = signs ? to_onset_(samples.below) : at;
  const Matrix above = signs ? to_onset_(samples.above) : at;
  std::vector<double> sizes;
  for (std::size_t p = 0; p < at.rows(); ++p) {
    const bool root = opposite_signs(above(p, 0), below(p, 0), onset_floor_);
    sizes.push_back(std::max(
        onset_floor_, root ? 0.45 * std::abs(above(p, 0) - below(p, 0)) : std::abs(at(p, 0))));
  }
  return sizes;
}

CellFit::Samples CellFit::sample(Half half, const std::vector<double>& t) const {
  Samples samples{survey_->values(half, t), {}, {}};
  if (!survey_->changes_sign()) return samples;
  std::vector<double> below;
  std::vector<double> above;
  for (const double point : t) {
    below.push_back(ErrorMeasure::window(point).a);
    above.push_back(ErrorMeasure::window(point).b);
  }
  samples.below = survey_->values(half, below);
  samples.above = survey_->values(half, above);
  return samples;
}

double CellFit::largest_error(const Samples& samples, std::size_t mu2_cell, const Matrix& exact,
                              const Matrix& fitted) const {
  const bool signs = survey_->changes_sign();
  const Matrix below = signs ? to_nodes_[mu2_cell](samples.below) : Matrix();
  const Matrix above = signs ? to_nodes_[mu2_cell](samples.above) : Matrix();
  const auto root_beside = [&](std::size_t p, std::size_t q) {
    const auto opposite = [&](std::size_t other_p, std::size_t other_q) {
      return other_p < exact.rows() && other_q < exact.columns() &&
             (exact(p, q) < 0) != (exact(other_p, other_q) < 0);
    };
    return (p < u_nodes_.size() &&
            (opposite(p - 1, q) || (p + 1 < u_nodes_.size() && opposite(p + 1, q)))) ||
           opposite(p, q - 1) || opposite(p, q + 1);
  };

  // The interference densities change sign in the middle of their range, and are used there. So a
  // grid of states is ten times stricter near a root.
  const double root_share = survey_->source().traits.family != 0 ? 0.045 : 0.45;
  const std::size_t near_onset = near_onset_[mu2_cell];
  const auto past_onset = near_onset > 0 ? sizes_past_onset(samples) : std::vector<double>();

  double worst = 0;
  for (std::size_t p = 0; p < exact.rows(); ++p) {
    for (std::size_t q = 0; q < exact.columns(); ++q) {
      const double floor = std::abs(floor_[mu2_cell](0, q));
      double size = std::abs(exact(p, q));
      if (signs) {
        // Within a factor of two in t of a root, an error is relative to the largest |φ̄| in that
        // range, and elsewhere to |φ̄| itself. So the test is strictest just outside that range,
        // where |φ̄| is about half of its change between t/2 and 2t. That place may lie between two
        // nodes, so the nodes around a root are held to this size.
        const double near_root = root_share * std::abs(above(p, q) - below(p, q));
        if (opposite_signs(above(p, q), below(p, q), floor)) size = near_root;
        if (root_beside(p, q)) size = std::min(size, near_root);
      }
      size = std::max({size, floor, q < near_onset ? past_onset[p] : 0});
      worst = std::max(worst, std::abs(fitted(p, q) - exact(p, q)) / size);
    }
  }
  return worst;
}

CellFit::Result CellFit::fit(Half half, Interval cell) const {
  std::vector<double> u = u_nodes_;
  std::vector<double> t;
  t.reserve(u.size());
  for (const double node : u) t.push_back(cell.at(node));
  for (const double point : survey_->hard_points(half, cell)) {
    t.push_back(point);
    u.push_back(cell.coordinate(point));
  }
  const Samples samples = sample(half, t);
  const Matrix expand_u = chebyshev_values(u, degree_);

  Result result;
  for (std::size_t m = 0; m < to_nodes_.size(); ++m) {
    const Matrix exact = to_nodes_[m](samples.at);
    Matrix c = project_u_ * exact.rows_from(0, u_nodes_.size()) * project_v_;
    for (std::size_t i = 0; i < c.rows(); ++i) {
      for (std::size_t j = degree_ - i + 1; j < c.columns(); ++j) c(i, j) = 0;
    }
    result.error =
        std::max(result.error, largest_error(samples, m, exact, expand_u * (c * expand_v_)));
    result.chebyshev.push_back(std::move(c));
  }
  return result;
}

double CellFit::error_in_mu(std::size_t mu2_cell) const {
  double worst = 0;
  for (const Half half : both_halves) {
    // largest_error() looks for a root between successive points. These are too far apart for that,
    // so each is passed alone.
    for (const double t : survey_->hard_points(half, {smallest_omx / 2, 0.5})) {
      const Samples samples = sample(half, {t});
      const Matrix exact = to_nodes_[mu2_cell](samples.at);
      worst =
          std::max(worst, largest_error(samples, mu2_cell, exact, exact * project_v_ * expand_v_));
    }
  }
  return worst;
}

std::vector<double> CellFit::powers(const Matrix& chebyshev, const std::vector<Term>& terms) const {
  const Matrix all = chebyshev_to_powers(degree_) * chebyshev *
                     chebyshev_to_powers(chebyshev.columns() - 1).transposed();
  std::vector<double> coefficients;
  coefficients.reserve(terms.size());
  for (const Term& term : terms) coefficients.push_back(all(term.i, term.j));
  return coefficients;
}

}  // namespace beamgrid
