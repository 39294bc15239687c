#include "adapted.hpp"

#include <algorithm>
#include <cmath>

namespace beamgrid::sampling {
namespace {

// Edges in ln v between which a resonance changes little: in steps of a tenth of its width near the
// peak, and of a tenth of the distance from it further out.
void add_edges_of(const Resonance& resonance, std::vector<double>& edges) {
  const double peak = 2 * std::log(resonance.sqrt_s / resonance.mass);
  const double first = edges.front();
  const double last = edges.back();
  for (int k = -300; k <= 300; ++k) {
    const double log_v = std::log(peak + resonance.width / resonance.mass * std::sinh(0.1 * k));
    if (log_v > first && log_v < last) edges.push_back(log_v);
  }
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

}  // namespace

Staircase favoured(const AdaptedTable& table, const Emphasis& emphasis,
                   std::vector<std::uint32_t>& rows) {
  const std::vector<double>& own = table.masses.edges();
  std::vector<double> edges = own;
  const Resonance& resonance = emphasis.resonance;
  if (resonance.mass != 0) add_edges_of(resonance, edges);

  std::vector<double> plain;
  std::vector<std::array<double, 2>> shapes;
  std::array<double, 3> sums{};
  const double cut = std::log(-std::log(emphasis.tau0));
  for (std::size_t k = 0; k < edges.size(); ++k) {
    rows.push_back(static_cast<std::uint32_t>(std::lower_bound(own.begin(), own.end(), edges[k]) -
                                              own.begin()));
    plain.push_back(table.rapidities[rows[k]].total());
    const double low = k == 0 ? edges[k] - 1 / table.masses.decays()[0] : edges[k - 1];
    const double tau = std::exp(-std::exp((low + edges[k]) / 2));
    const double distance = tau * std::pow(resonance.sqrt_s / resonance.mass, 2) - 1;
    shapes.push_back({resonance.mass != 0 ? 1 / (distance * distance +
                                                 std::pow(resonance.width / resonance.mass, 2))
                                          : 0,
                      emphasis.small_masses ? 1 / tau : 0});
    const double mass = plain[k] * std::max(std::min(edges[k], cut) - low, 0.0);
    sums = {sums[0] + mass * shapes[k][0], sums[1] + mass * shapes[k][1], sums[2] + mass};
  }
  const double share = sums[0] > 0 && sums[1] > 0 ? 0.5 : 1;
  std::vector<double> heights = plain;
  for (std::size_t k = 0; k < heights.size(); ++k) {
    for (const std::size_t shape : {0U, 1U}) {
      if (sums[shape] > 0)
        heights[k] += share * plain[k] * shapes[k][shape] * (sums[2] / sums[shape]);
    }
  }
  heights.push_back(0);
  return {edges, heights, table.masses.decays()};
}

Staircase::Staircase(std::vector<double> edges, const std::vector<double>& heights,
                     std::array<double, 2> decays)
    : edges_(std::move(edges)), heights_(heights), decays_(decays) {
  std::vector<double> up_to{heights.front() / decays[0]};
  for (std::size_t k = 1; k < edges_.size(); ++k) {
    up_to.push_back(up_to.back() + heights[k] * (edges_[k] - edges_[k - 1]));
  }
  total_ = up_to.back() + heights.back() / decays[1];
  mass_ = Cumulative(std::move(up_to));
}

double Staircase::integral(double place) const {
  const std::size_t k = std::lower_bound(edges_.begin(), edges_.end(), place) - edges_.begin();
  if (k == 0) return below().front() * std::exp(decays_[0] * (place - edges_.front()));
  return k == edges_.size() ? mass_.total()
                            : mass_.below(k) + heights_[k] * (place - edges_[k - 1]);
}

Staircase::Point Staircase::point(double place) const {
  const std::size_t k = std::lower_bound(edges_.begin(), edges_.end(), place) - edges_.begin();
  const double decay = k == 0               ? decays_[0] * (place - edges_.front())
                       : k == edges_.size() ? decays_[1] * (edges_.back() - place)
                                            : 0;
  return {place, decay == 0 ? heights_[k] : heights_[k] * std::exp(decay), k};
}

Staircase::Point Staircase::in_tail(double mass, std::size_t step) const {
  const bool lower = step == 0;
  const double start = lower ? heights_.front() : heights_.back();
  const double decay = decays_[lower ? 0 : 1];
  const double share = std::clamp((lower ? mass : total_ - mass) * decay / start, 1e-30, 1.0);
  const double depth = std::log(share) / decay;
  return {lower ? edges_.front() + depth : edges_.back() - depth, start * share, step};
}

Adapted::Adapted(std::shared_ptr<const AdaptedTable> table, const Emphasis& emphasis)
    : table_(std::move(table)), masses_(favoured(*table_, emphasis, rows_)) {}

MappedPoint Adapted::draw(const MappedLuminosity& luminosity, double x_min,
                          const std::array<double, 3>& random, double tau0) const {
  const double cut = std::log(-std::log(tau0));
  const double allowed = masses_.integral(cut);
  if (!(allowed > 0)) return {0, {Fraction::from_x(1), Fraction::from_x(1)}, {-1e300, -1e300}, 0};
  const Staircase::Point mass =
      masses_.at(std::min((1 - random[0]) * allowed, masses_.below().back()));
  const Staircase& row = table_->rapidities[rows_[mass.step]];
  const Staircase::Point q = row.at(random[1] * row.total());
  const MappedLegs at = legs_at(std::min(mass.place, cut), q.place, luminosity.gamma(), x_min);
  const Pick picked = luminosity.pick_one(at.legs, at.log_factor, random[2]);
  constexpr double e = 2.71828182845904523536;
  return {picked.component,
          {at.legs.plus.x, at.legs.minus.x},
          {at.legs.plus.log_omx, at.legs.minus.log_omx},
          picked.signed_sum * (e * allowed / mass.height * (row.total() / q.height))};
}

}  // namespace beamgrid::sampling
