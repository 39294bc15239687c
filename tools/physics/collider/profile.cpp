#include "tools/physics/collider/profile.hpp"

#include <fmt/format.h>

#include "beamgrid/error.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/collider/features.hpp"
#include "tools/physics/numerics/gauss_kronrod.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

std::vector<double> exact_parts(const std::vector<Fraction>& fractions, Half half) {
  std::vector<double> parts;
  for (const Fraction y : fractions) {
    if (half_of(y) == half) parts.push_back(exact_part(y));
  }
  return parts;
}

}  // namespace

Profile::Profile(const ProfileCard& card, double tolerance)
    : card_(card), function_(profile_function(card)) {
  // The scan only gives the quadratures their first panels, which they then refine. But a
  // quadrature can step over a narrow feature that the scan has missed, so the scan is finer than
  // the grid.
  find_landmarks(std::clamp(tolerance / 10, 1e-12, 1e-9));
  normalise(tolerance);
}

void Profile::refuse(const std::string& problem) const {
  throw ArgumentError(fmt::format("{}: {}", card_.place, problem));
}

double Profile::checked_f(Fraction y) const {
  const double value = function_.f(y);
  if (value >= 0 && std::isfinite(value)) return value;
  // Far below any grid, a valid formula such as y^-4 exp(-1/y) overflows to ∞ × 0.
  if ((value < 0 && value >= -rounding_) || (std::isnan(value) && y.x() < 1e-30)) return 0;
  // Likewise omy ln(omy) is 0 × ∞ at y = 1, and has a limit.
  if (std::isnan(value) && y.omx() < 1e-50) {
    const double limit = function_.f(Fraction::from_omx(1e-50));
    const double before = function_.f(Fraction::from_omx(1e-40));
    if (limit >= 0 && std::abs(limit - before) <= rounding_) return limit;
  }
  if (value < 0) refuse(fmt::format("f is negative ({:.3g}) at {}", value, describe(y, "y")));
  refuse(fmt::format("f is not finite ({}) at {}{}", std::abs(value), describe(y, "y"),
                     y.omx() < 1e-15 ? ". A power of 1-y belongs in kappa" : ""));
}

void Profile::find_landmarks(double tolerance) {
  PerHalf<std::vector<Sample>> samples;
  PerHalf<std::vector<double>> knots;
  double largest = 0;
  for (const Half half : both_halves) {
    const double lowest = half == Half::low ? smallest_y : smallest_omx;
    const auto hints = formula_hints(card_.f, half, lowest);
    if (!hints) refuse("f has too many features to search. A spline may serve instead");
    knots[half] = exact_parts(function_.knots, half);
    knots[half].insert(knots[half].end(), hints->zeros.begin(), hints->zeros.end());
    for (const double t : scan_points(lowest, hints->points)) {
      const Fraction y = fraction_at(half, t);
      const double value = samples[half].emplace_back(Sample{t, function_.f(y)}).value;
      if (y.x() >= 1e-3 && t > 1e-15 && std::isfinite(value)) largest = std::max(largest, value);
    }
  }
  rounding_ = 1e-14 * largest;
  checked_f(Fraction::from_x(0.5));
  checked_f(Fraction::from_omx(0));
  // Evenly spaced points are checked first, so that an error names a place well inside a bad range.
  constexpr int plain_points = 1024;
  for (int k = plain_points - 1; k > 0; --k) checked_f(Fraction::from_x(1.0 * k / plain_points));

  for (const Half half : {Half::high, Half::low}) {
    const auto f = [&](double t) { return checked_f(fraction_at(half, t)); };
    for (auto sample = samples[half].rbegin(); sample != samples[half].rend(); ++sample) {
      if (!(sample->value >= 0 && std::isfinite(sample->value))) sample->value = f(sample->t);
      if (half == Half::high) peak_ = std::max(peak_, sample->value);
    }
    const Scan found =
        scan(f, samples[half], knots[half], {tolerance, 1e-6 * tolerance * largest + 1e-290});
    if (found.noisy_at != 0) {
      refuse(fmt::format(
          "f is too rough near {}. If that is rounding, write 1-y as omy or (1-y), which are exact",
          describe(fraction_at(half, found.noisy_at), "y")));
    }
    edges_[half] = found.edges;
    for (const double t : found.jumps) jumps_.push_back(fraction_at(half, t));
  }
  // y = 1/2 is only where the scan's halves meet, but f may have a kink just there.
  for (std::size_t k = 1; k < edges_.low.size(); ++k) {
    landmarks_.push_back(Fraction::from_x(edges_.low[k]));
  }
  for (std::size_t k = edges_.high.size() - 2; k > 0; --k) {
    landmarks_.push_back(Fraction::from_omx(edges_.high[k]));
  }
}

// Over a < t < b, in ln t.
Profile::Moments Profile::moments(Half half, double a, double b) const {
  Moments result{};
  if (!(a < b)) return result;
  const auto integrands = [&](double log_share, std::span<double> values) {
    const double t = b * std::exp(log_share);
    const Fraction y = fraction_at(half, t);
    const double measure =
        half == Half::low ? t * std::pow(y.omx(), kappa()) : std::pow(t, kappa() + 1);
    values[0] = measure * checked_f(y);
    values[1] = values[0] * y.x();
  };
  result[2] = gauss_kronrod(integrands, graded_edges(std::log(a / b), 0, {}, 4, 2), 1e-15,
                            std::span(result).first(2));
  return result;
}

// Over 1-y < omy ≤ 1e-300, where f is constant.
Profile::Moments Profile::moments_of_endpoint(double omy) const {
  const double mass =
      checked_f(Fraction::from_omx(omy)) * std::pow(omy, kappa() + 1) / (kappa() + 1);
  return {mass, mass, 0};
}

void Profile::normalise(double tolerance) {
  Moments sum = moments_of_endpoint(smallest_omx);
  const auto add = [&](Half half, std::size_t panel) {
    const Moments part = moments(half, edges_[half][panel], edges_[half][panel + 1]);
    sum = {sum[0] + part[0], sum[1] + part[1], sum[2] + part[2]};
    return sum;
  };
  above_.high.push_back(sum);
  for (std::size_t k = 0; k + 1 < edges_.high.size(); ++k)
    above_.high.push_back(add(Half::high, k));
  above_.low.assign(edges_.low.size(), sum);
  for (std::size_t k = edges_.low.size() - 1; k-- > 0;) above_.low[k] = add(Half::low, k);

  if (sum[0] == 0) refuse("f is zero everywhere. For a component that is absent, set weight = 0");
  if (!(sum[0] > 1e-150 && sum[0] < 1e150)) {
    refuse(
        fmt::format("the profile's integral is {:.3g}: scale f to bring it nearer to 1", sum[0]));
  }
  if (smallest_y * checked_f(Fraction::from_x(smallest_y)) > 1e-14 * sum[0]) {
    refuse("f diverges at y = 0 faster than y^-0.85, so its integral can't be taken");
  }
  if (sum[2] > tolerance * sum[0]) {
    refuse(fmt::format(
        "f is too rough to integrate: the error stays at {:.1e}, above the tolerance {:g}",
        sum[2] / sum[0], tolerance));
  }
  integral_ = sum[0];
}

double Profile::moment_above(int k, Fraction y) const {
  const Half half = half_of(y);
  const double t = exact_part(y);
  const std::vector<double>& edges = edges_[half];
  if (t <= edges.front()) {
    return (half == Half::low ? above_.low.front() : moments_of_endpoint(t)).at(k) / integral_;
  }
  const auto upper = std::lower_bound(edges.begin(), edges.end(), t) - edges.begin();
  const double sum = half == Half::low
                         ? above_.low[upper].at(k) + moments(half, t, edges[upper]).at(k)
                         : above_.high[upper - 1].at(k) + moments(half, edges[upper - 1], t).at(k);
  return sum / integral_;
}

void DistinctProfiles::add(const Card& card) {
  std::vector<const ProfileCard*> added;
  for (const ComponentCard& component : card.components) {
    for (const Beam beam : both_beams) {
      const ProfileCard& profile = component.profile[beam];
      const auto same = [&](const ProfileCard* other) { return same_profile(*other, profile); };
      if (!profile.delta && !find(profile) && std::ranges::none_of(added, same))
        added.push_back(&profile);
    }
  }
  const std::size_t first = held_.size();
  held_.resize(first + added.size());
  parallel_for(added.size(), threads_, [&](std::size_t k) {
    held_[first + k] = std::make_shared<const Profile>(*added[k], tolerance_);
  });
}

std::shared_ptr<const Profile> DistinctProfiles::find(const ProfileCard& profile) const {
  const auto found =
      std::ranges::find_if(held_, [&](const auto& b) { return same_profile(b->card(), profile); });
  return found == held_.end() ? nullptr : *found;
}

}  // namespace beamgrid
