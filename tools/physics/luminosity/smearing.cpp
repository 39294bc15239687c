#include "tools/physics/luminosity/smearing.hpp"

#include <algorithm>
#include <optional>

#include "libgrid/internal/gauss.hpp"

namespace beamgrid::luminosity {
namespace {

// The smeared function ∫du K(u) σ(λ + u) at one λ. Both K and σ are piecewise polynomials, and
// either may have thousands of pieces. Where one piece of the first spans many of the second, a
// single rule of `Runs` integrates over them all.
class Smearing {
 public:
  Smearing(const Piecewise& sigma, const SpreadKernel& kernel)
      : sigma_(sigma),
        kernel_(kernel),
        knots_(kernel.knots),
        runs_(knots_, [&](std::size_t k, const Runs::Sink& sink) {
          for_nodes<16>(k, knots_[k], knots_[k + 1], [&](double weight, double u) {
            sink({weight, 0}, u);
          });
        }) {}

  Estimate operator()(double lambda) const {
    Estimate sum;
    add_run(0, knots_.size() - 1, lambda, sum);
    return sum;
  }

 private:
  // Calls body(K du, u) at the nodes between two values of u in segment k.
  template <int N, class Body>
  void for_nodes(std::size_t k, double from, double to, const Body& body) const {
    for (const sampling::GaussNode& node : sampling::gauss_nodes<N>()) {
      const double u = from + node.place * (to - from);
      body(node.weight * (to - from) * kernel_.density(k, u), u);
    }
  }

  void add_run(std::size_t first, std::size_t last, double lambda, Estimate& sum) const {
    const std::vector<double>& edges = sigma_.edges();
    const double low = lambda + knots_[first];
    const double high = lambda + knots_[last];
    if (high <= edges.front()) return;
    const std::size_t panel = sigma_.panel_of(low);
    if (last - first == 1) {
      add_segment(first, panel, lambda, sum);
    } else if (low >= edges.front() && high <= edges[panel + 1]) {
      runs_.for_nodes(first, last, [&](Estimate weight, double u) {
        sum.add(weight.value, sigma_(panel, lambda + u));
      });
    } else {
      add_run(first, (first + last) / 2, lambda, sum);
      add_run((first + last) / 2, last, lambda, sum);
    }
  }

  void add_segment(std::size_t k, std::size_t first, double lambda, Estimate& sum) const {
    const std::vector<double>& edges = sigma_.edges();
    const auto add_panel = [&](std::size_t panel) {
      const double from = std::max(edges[panel] - lambda, knots_[k]);
      const double to = std::min(edges[panel + 1] - lambda, knots_[k + 1]);
      const auto add = [&](double weight, double u) { sum.add(weight, sigma_(panel, lambda + u)); };
      if (to <= from) return;
      if (kernel_.tabulated) {
        for_nodes<8>(k, from, to, add);
      } else {
        for_nodes<12>(k, from, to, add);
      }
    };
    const std::size_t last = sigma_.panel_of(lambda + knots_[k + 1]);
    if (sigma_.runs() == nullptr || last < first + Piecewise::short_run) {
      for (std::size_t panel = first; panel <= last; ++panel) add_panel(panel);
      return;
    }
    add_panel(first);
    add_panel(last);
    // A rule is exact only where K is a polynomial of degree 15. In a Gaussian's tail that holds to
    // rounding over a quarter of a segment, so no run may be wider.
    const double widest = (knots_[k + 1] - knots_[k]) / (kernel_.tabulated ? 1 : 4);
    sigma_.runs()->cover(first + 1, last, widest, add_panel, [&](Estimate weight, double at) {
      sum.add(kernel_.density(k, at - lambda), weight);
    });
  }

  const Piecewise& sigma_;
  const SpreadKernel& kernel_;
  const std::vector<double>& knots_;
  Runs runs_;
};

// The first panel edges of the smeared function. Smearing widens the threshold of σ, and any
// feature narrower than the kernel, to the kernel's width. So each gets a few edges a quarter of
// that width apart, and edges that come closer than that are merged.
std::vector<double> smeared_edges(const std::vector<double>& edges,
                                  const std::vector<double>& knots) {
  const double width = knots.back() - knots.front();
  const double centre = knots.front() + width / 2;
  const double step = width / 4;
  std::vector<double> points;
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    const int steps = k == 0 || edges[k + 1] - edges[k] < width ? 2 : 0;
    for (int i = -steps; i <= steps; ++i) points.push_back(edges[k] - centre + i * step);
  }
  const double high = edges.back() - knots.back();
  std::vector<double> kept{edges.front() - knots.back()};
  for (const double point : partition(points, kept.front(), high)) {
    if (std::min(point - kept.back(), high - point) > 0.9 * step) kept.push_back(point);
  }
  kept.push_back(high);
  return kept;
}

// Smearing a narrow peak of σ gives a copy of the kernel, with every spike that a tabulated spread
// has. Such a spike could hide between the nodes of the fit. This returns the values of λ at which
// the highest narrow peaks meet the kernel's knots, for the fit to be checked there.
std::vector<double> echoes(const Piecewise& sigma, const std::vector<double>& knots) {
  constexpr std::size_t most = 1000;
  const std::vector<double>& edges = sigma.edges();
  const auto height = [&](std::size_t k) { return std::fabs(sigma(k, edges[k]).value); };
  std::vector<std::size_t> peaks;
  for (std::size_t k = 1; k + 2 < edges.size(); ++k) {
    const bool narrow = edges[k + 1] - edges[k] < (knots.back() - knots.front()) / 16;
    if (narrow && height(k) > height(k - 1) && height(k) >= height(k + 1)) peaks.push_back(k);
  }
  std::stable_sort(peaks.begin(), peaks.end(),
                   [&](std::size_t a, std::size_t b) { return height(a) > height(b); });
  std::vector<double> places;
  for (std::size_t i = 0; i < peaks.size() && places.size() < most; ++i) {
    for (const double u : knots) places.push_back(edges[peaks[i]] - u);
  }
  std::sort(places.begin(), places.end());
  return places;
}

Piecewise smear_once(const Piecewise& sigma, const SpreadKernel& kernel, std::size_t kinks) {
  const Smearing smearing(sigma, kernel);
  // Below the start of σ, all comes from the kernel's tail, and is no better known than that.
  const double start = sigma.edges().front();
  const double floor = std::max(kernel.floor * std::fabs(smearing(start).value), 1e-290);
  return {[&](double lambda, std::span<Estimate> value) { value[0] = smearing(lambda); },
          smeared_edges(sigma.edges(), kernel.knots),
          {.tolerance = kernel.tabulated ? 1e-8 : 1e-9,
           .floors = {floor},
           .floors_end = start,
           .most_splits = 600 + 6 * std::min<std::size_t>(kinks, 3000),
           .probes = echoes(sigma, kernel.knots)}};
}

}  // namespace

Piecewise smear(const Piecewise& sigma, const std::vector<SpreadKernel>& kernels,
                std::size_t kinks) {
  std::optional<Piecewise> smeared;
  for (const SpreadKernel& kernel : kernels)
    smeared = smear_once(smeared ? *smeared : sigma, kernel, kinks);
  if (!smeared) return sigma;
  return std::move(*smeared);
}

}  // namespace beamgrid::luminosity
