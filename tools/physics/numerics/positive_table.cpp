#include "tools/physics/numerics/positive_table.hpp"

#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

PositiveTable::PositiveTable(const std::function<double(double)>& f,
                             const std::vector<double>& edges, double size, double tolerance)
    : edges_{edges.front()} {
  constexpr std::size_t most_panels = 5000;
  constexpr double narrowest = 1e-11;
  const double negligible = std::log(1e-20 * size + 1e-280);
  // Added to f, so that a zero has a logarithm.
  const double floor = 1e-28 * size + 1e-290;

  struct Pending {
    double end;
    /// The error of the panel that this is a half of.
    double parent_error = HUGE_VAL;
  };
  std::vector<Pending> pending;
  for (auto edge = edges.rbegin(); edge + 1 != edges.rend(); ++edge) pending.push_back({*edge});

  while (!pending.empty()) {
    const Interval panel{edges_.back(), pending.back().end};
    const Fit::Series logs =
        Fit::each([&](auto k) { return std::log(f(panel.at(Fit::nodes()[k])) + floor); });
    const Fit::Series c = Fit::through(logs);
    const auto [least, most] = std::ranges::minmax(logs);
    const double error = std::abs(c[c.size() - 1]) + std::abs(c[c.size() - 2]);
    // The rounding of ln f, and that of t times the slope.
    const double noise = 2e-15 * (std::abs(c[0]) + (most - least) * (1 + 1 / panel.width()));
    // A formula such as 1 + tanh(t) is all rounding where it is small, and halving gains nothing.
    const bool rounded =
        error > pending.back().parent_error / 8 && error * std::exp(most) < 1e-16 * size;
    const bool good = error <= tolerance + noise || (error < 1 && (most < negligible || rounded));
    if (!good && panel.width() > narrowest) {
      pending.back().parent_error = error;
      pending.push_back({panel.at(0), error});
      continue;
    }
    if (panels_.size() == most_panels) throw CheckFailed("it is too rough to tabulate");
    panels_.push_back(c);
    edges_.push_back(panel.b);
    pending.pop_back();
  }
}

double PositiveTable::operator()(double t) const {
  t = std::clamp(t, edges_.front(), edges_.back());
  const std::size_t k = cell_of(edges_, t);
  const double u = Interval{edges_[k], edges_[k + 1]}.coordinate(t);
  return std::exp(Fit::dot(panels_[k], Fit::polynomials(u)));
}

}  // namespace beamgrid
