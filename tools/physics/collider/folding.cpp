// With S for the density of the factor g, the fraction u = y g / k has the density
//
//     b'(u) = ∫dg S(g) (k/g) b(ku/g),
//
// which is k S(ku) for a delta. It is smooth at u = 1, so its κ is 0. A narrow spread would be lost
// in the rounding of g, so S is a function of the depth d = k - g. The singular end y = 1 of b lies
// at d = D = k(1-u), and 1-y = v/g with v = D - d.
#include <fmt/format.h>

#include <tuple>

#include "formats/card/profile_function.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/collider/collider.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/gauss_kronrod.hpp"
#include "tools/physics/numerics/parallel.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid {
namespace {

// Gaussians are cut this many standard deviations out, where the step is too small to affect a
// table.
constexpr int sigmas_kept = 12;

double integral(const std::function<double(double)>& f, const std::vector<double>& edges,
                double tolerance) {
  std::array<double, 1> result{};
  const double left = gauss_kronrod([&](double t, std::span<double> value) { value[0] = f(t); },
                                    edges, tolerance, result);
  // The grid's tolerance is 1e4 times `tolerance`, and the densities here have unit integral.
  if (left > 1e3 * tolerance * (result[0] + 1e-6)) {
    throw CheckFailed("f is too rough or too noisy for that. Ask for a larger tolerance");
  }
  return result[0];
}

// ln f as a piecewise polynomial in ln t: a fast stand-in for a smooth f that is never negative. It
// follows f to the relative `tolerance`, or to the rounding of f's typical `size`.
Piecewise log_log_fit(const std::function<double(double)>& f, std::vector<double> edges,
                      double size, double tolerance) {
  for (double& edge : edges) edge = std::log(edge);
  const auto logarithm = [&](double log_t, std::span<Estimate> value) {
    // The small term gives a zero a logarithm.
    value[0] = {std::log(f(std::exp(log_t)) + 1e-28 * size + 1e-290), 0};
  };
  // A formula such as 1 + tanh(t) is all rounding where it is small, and halving gains nothing.
  const auto allowed = [&](const Piecewise::Series& logs) {
    const double most = std::ranges::max(logs);
    return tolerance + 4e-15 * std::fabs(most) + std::min(1e-16 * size * std::exp(-most), 1.0);
  };
  Piecewise fit(logarithm, partition(edges, edges.front(), edges.back()),
                {.most_splits = 5000, .allowed = allowed});
  if (!fit.converged()) throw CheckFailed("it is too rough to tabulate");
  return fit;
}

double from_log_log(const Piecewise& fit, double t) {
  return std::exp(fit(std::log(std::max(t, 0.0))).value);
}

// Rising edges from `first` to `last`, through those `marks` that are at least `apart` from the
// edge before.
std::vector<double> edges_through(std::vector<double> marks, double first, double last,
                                  double apart = 0) {
  std::ranges::sort(marks);
  std::vector<double> edges{first};
  for (const double mark : marks) {
    if (mark > edges.back() + apart && mark < last - apart) edges.push_back(mark);
  }
  edges.push_back(last);
  return edges;
}

// A spread, as a function of the depth.
struct FoldedSpread {
  double k;
  double width;
  std::function<double(double d)> S;
  /// S is smooth between these depths, and zero outside them.
  std::vector<double> edges;
  /// The depths of its narrow peaks, the highest first.
  std::vector<double> peaks;
};

FoldedSpread folded_gaussian(const Spread& gaussian) {
  const double k = folding_factor(gaussian);
  const auto S = [=](double d) { return spread_density(gaussian, k - 1 - d); };
  FoldedSpread spread{k, gaussian.sigma, S, {}, {k - 1}};
  for (int n = -sigmas_kept; n <= sigmas_kept; n += 3)
    spread.edges.push_back(k - 1 + n * gaussian.sigma);
  // The widest spread allowed reaches g = 0, where its density has fallen by e^-50.
  spread.edges.back() = std::min(spread.edges.back(), 0.999 * k);
  return spread;
}

// A tabulated shape, with its corners rounded by a Gaussian of the width h. The shape is first
// narrowed about its mean, so that the rounded one has the original rms.
FoldedSpread folded_shape(const Spread& given, double tolerance) {
  const double k = folding_factor(given);
  const double h = folding_width(given);
  const Spread rounding{h, {}, {}};
  const Spread shape = scaled(trimmed(given), std::sqrt(1 - std::pow(h / rms(trimmed(given)), 2)));
  std::vector<double> depth(shape.factor.rbegin(), shape.factor.rend());
  for (double& factor : depth) factor = k - factor;
  const std::vector<double> density(shape.density.rbegin(), shape.density.rend());
  // log_log_fit() needs a positive variable.
  const double shift = 2 * sigmas_kept * h;

  const auto rounded = [&](double shifted) {
    const double d = shifted - shift;
    double sum = 0;
    for (std::size_t j = cell_of(depth, d - sigmas_kept * h);
         j <= cell_of(depth, d + sigmas_kept * h); ++j) {
      const double a = depth[j] - d;
      const double b = depth[j + 1] - d;
      if (b <= -sigmas_kept * h || a >= sigmas_kept * h) continue;
      const auto piece = [&](double offset) {
        return std::lerp(density[j], density[j + 1], (offset - a) / (b - a)) *
               spread_density(rounding, offset);
      };
      sum += integral(piece, {std::max(a, -sigmas_kept * h), std::min(b, sigmas_kept * h)},
                      tolerance / 10);
    }
    return sum;
  };
  std::vector<double> corners;
  for (const double d : depth)
    corners.insert(corners.end(), {d + shift - 6 * h, d + shift + 6 * h});
  const auto highest = std::ranges::max_element(density);
  const Piecewise table =
      log_log_fit(rounded,
                  edges_through(corners, depth.front() - sigmas_kept * h + shift,
                                depth.back() + sigmas_kept * h + shift, 6 * h),
                  *highest, tolerance);

  FoldedSpread spread{
      k, h, [=](double d) { return from_log_log(table, d + shift); }, table.edges(), {}};
  for (double& edge : spread.edges) edge = std::exp(edge) - shift;
  spread.peaks.push_back(depth[highest - density.begin()]);
  for (std::size_t j = 1; j + 1 < depth.size(); ++j) {
    const bool narrow = depth[j + 1] - depth[j - 1] < 0.05 * depth[j];
    const bool stands_out = density[j] > 2 * std::max(density[j - 1], density[j + 1]);
    if (narrow && stands_out) spread.peaks.push_back(depth[j]);
  }
  return spread;
}

// b'(u), for a profile that is not a delta.
double convolve(const Profile& b, const FoldedSpread& spread, Fraction u, double tolerance) {
  const double k = spread.k;
  const double D = k * u.omx();
  const double power = b.kappa() + 1;
  // The integrand over ln v.
  const auto term = [&](double d, double v, double log_v) {
    const double g = k * u.x() + v;
    const Fraction y = Fraction::from_both(k * u.x() / g, std::max(v / g, smallest_omx));
    return k * spread.S(d) * b.f(y) * std::exp(power * (log_v - std::log(g)));
  };
  std::vector<double> marks;
  for (const Fraction y : b.landmarks()) marks.push_back(k * u.x() * y.omx() / y.x());

  const std::vector<double>& depths = spread.edges;
  if (D > 2 * depths.back()) {
    for (double& mark : marks) mark = D - mark;
    marks.insert(marks.end(), depths.begin(), depths.end());
    return integral([&](double d) { return term(d, D - d, std::log(D - d)) / (D - d); },
                    edges_through(marks, depths.front(), depths.back()), tolerance);
  }
  // Near y = 1 the variable is r = ln(v/v_max). The integral is cut where v^(κ+1) has fallen by
  // e^-40 below the smallest scale on which f varies.
  const double top = D - depths.front();
  for (const double d : depths) marks.push_back(D - d);
  std::erase_if(marks, [](double v) { return v <= 0; });
  for (double& mark : marks) mark = std::log(mark / top);
  const double bottom = D > depths.back()
                            ? std::log((D - depths.back()) / top)
                            : -std::max(35.0, std::log(b.peak()) / power) - 40 / power;
  return integral(
      [&](double r) {
        return term(depths.front() - top * std::expm1(r), top * std::exp(r), r + std::log(top));
      },
      graded_edges(bottom, 0, marks, 3, 1.5), tolerance);
}

// b' as a table over the odds (1-u)/u, which are exact at both ends.
ProfileFunction tabulated(const Profile& b, const FoldedSpread& spread, double tolerance) {
  const auto exact = [&](double odds) {
    const Fraction u = Fraction::from_both(1 / (1 + odds), odds / (1 + odds));
    return convolve(b, spread, u, tolerance / 10);
  };
  const auto odds_of = [&](Fraction y, double d) {
    return (spread.k * y.omx() + d * y.x()) / ((spread.k - d) * y.x());
  };
  // b' has the spread's own features, from the peak of b at y = 1, and those of b, shifted by the
  // spread's peak.
  ProfileFunction function;
  std::vector<double> marks{1.0, 99.0};
  for (const double d : spread.edges) marks.push_back(odds_of(Fraction::from_omx(0), d));
  for (const Fraction y : b.landmarks()) {
    const double odds = odds_of(y, spread.peaks.front());
    marks.push_back(odds);
    if (y.omx() < 2 * spread.edges.back()) continue;
    function.knots.push_back(Fraction::from_both(1 / (1 + odds), odds / (1 + odds)));
  }
  const double flat_below = 1e-18 * spread.width;
  marks.push_back(2 * spread.width);
  const std::vector<double> edges =
      edges_through(marks, flat_below, 1 / Profile::smallest_y, spread.width);
  // Errors are relative to the largest value at u ≥ 0.01.
  double size = 0;
  for (const double odds : edges) size = odds <= 99 ? std::max(size, exact(odds)) : size;
  function.f = [table = log_log_fit(exact, edges, size, tolerance)](Fraction u) {
    return from_log_log(table, u.omx() / u.x());
  };
  return function;
}

// One profile under one beam's spread.
struct Folding {
  /// Null for a delta.
  std::shared_ptr<const Profile> b;
  Beam beam;
  ProfileCard folded;
};

ProfileCard fold(const Profile* b, Beam beam, const FoldedSpread& spread, double tolerance) {
  ProfileCard profile;
  ProfileFunction function;
  if (b == nullptr) {
    profile.place = fmt::format("the spread of beam {}", beam_sign(beam));
    function.f = [spread](Fraction u) { return spread.k * spread.S(spread.k * u.omx()); };
  } else {
    profile.place = b->card().place + ", with the spread folded in";
    try {
      function = tabulated(*b, spread, tolerance);
    } catch (const CheckFailed& failure) {
      throw CheckFailed(fmt::format("{}: {}", profile.place, failure.what()));
    }
  }
  for (const double d : spread.peaks) function.knots.push_back(Fraction::from_omx(d / spread.k));
  profile.delta = false;
  profile.computed = std::make_shared<const ProfileFunction>(std::move(function));
  return profile;
}

}  // namespace

Card folded(Card card, DistinctProfiles& profiles, int threads) {
  if (!card.fold_spread || card.nominal_energy.plus > 0) return card;
  profiles.add(card);
  const double tolerance = std::clamp(tolerance_of(card) / 1000, 1e-13, 1e-11);
  const auto values = [&](Beam beam) {
    return std::tie(card.spread[beam].sigma, card.spread[beam].factor, card.spread[beam].density);
  };
  // Equal beams share their profiles, and so their tables.
  const bool equal = values(Beam::plus) == values(Beam::minus);

  PerBeam<FoldedSpread> spreads;
  std::vector<Folding> foldings;
  std::vector<std::pair<ProfileCard*, std::size_t>> uses;
  card.nominal_energy = card.energy;
  for (const Beam beam : both_beams) {
    const Spread& spread = card.spread[beam];
    if (spread.none()) continue;
    const Beam owner = equal ? Beam::plus : beam;
    if (beam == owner) {
      spreads[beam] = spread.sigma > 0 ? folded_gaussian(spread) : folded_shape(spread, tolerance);
    }
    card.energy[beam] *= spreads[owner].k;
    for (ComponentCard& component : card.components) {
      const auto b = profiles.find(component.profile[beam]);
      const auto known = std::ranges::find_if(foldings, [&](const Folding& folding) {
        return folding.beam == owner && folding.b == b;
      });
      uses.emplace_back(&component.profile[beam], known - foldings.begin());
      if (known == foldings.end()) foldings.push_back({b, owner, {}});
      // A folded profile has unit integral.
      if (b) component.weight *= b->integral();
    }
  }
  parallel_for(foldings.size(), threads, [&](std::size_t n) {
    auto& [b, beam, result] = foldings[n];
    result = fold(b.get(), beam, spreads[beam], tolerance);
  });
  for (const auto& [profile, n] : uses) {
    foldings[n].folded.photon = profile->photon;
    *profile = foldings[n].folded;
  }
  card.spread = {};
  return card;
}

}  // namespace beamgrid
