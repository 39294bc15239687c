// A formula changes fast only where a sum nearly cancels, where the argument of a logarithm or a
// high power passes 1, or where the two sides of a comparison, min or max meet. Each such
// subexpression (a "part") stands in brackets or beside an operator, and is far smoother than the
// whole formula. So parts are searched from the inside out, each most finely around the places that
// its inner parts gave.
#include <fmt/format.h>

#include <string_view>
#include <utility>

#include "formats/card/expression.hpp"
#include "tools/physics/collider/features.hpp"
#include "tools/physics/numerics/chebyshev.hpp"

namespace beamgrid {
namespace {

/// The search's budget, in characters of formula evaluated. A sum of 200 Gaussians takes a tenth.
constexpr double most_work = 2e9;

// Splits a bracket's text at its top-level commas and comparisons. Returns each piece that depends
// on y, and the difference of each two pieces that are compared.
std::vector<std::string> parts_of(std::string_view group, bool whole_formula) {
  std::vector<std::string> parts;
  std::string_view compared;
  std::size_t begin = 0;
  int depth = 0;
  for (std::size_t at = 0; at <= group.size(); ++at) {
    const char c = at < group.size() ? group[at] : ':';
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (depth > 0 || std::string_view(",<>=!?:&|").find(c) == std::string_view::npos) continue;
    const std::string_view piece = group.substr(begin, at - begin);
    begin = at + 1;
    if (piece.empty()) continue;
    if (!whole_formula) parts.push_back(fmt::format("({})", piece));
    if (!compared.empty()) parts.push_back(fmt::format("({})-({})", compared, piece));
    compared = std::string_view(",<>=!").find(c) == std::string_view::npos ? "" : piece;
  }
  std::erase_if(parts, [](const std::string& part) { return part.find('y') == std::string::npos; });
  return parts;
}

class Search {
 public:
  Search(Half half, double lowest) : half_(half), lowest_(lowest) {
    constexpr int even = 256;
    for (int k = 1; k <= even; ++k) coarse_.push_back(0.5 * k / even);
    for (double t = 0.01; t > lowest; t *= t > 1e-20 ? 0.8 : 1e-3) coarse_.push_back(t);
    coarse_.push_back(lowest);
  }

  bool gave_up() const { return work_ > most_work; }
  const std::vector<double>& zeros() const { return zeros_; }

  // Each place, and points at every scale on both sides of it.
  std::vector<double> around(const std::vector<double>& places) const {
    std::vector<double> points = places;
    for (const double t : places) {
      for (int bits = 6; bits <= 52; bits += 2) {
        points.push_back(std::max(t - std::ldexp(t, -bits), lowest_));
        points.push_back(std::min(t + std::ldexp(t, -bits), 0.5));
      }
    }
    return points;
  }

  // Adds to `places` the points at which this part passes 0 or 1, or has an extremum.
  void add_places(const std::string& text, std::vector<double>& places) {
    if (gave_up()) return;
    const Expression part(text, {"y", "omy"});
    const auto g = [&](double t) {
      work_ += static_cast<double>(text.size()) + 20;
      const Fraction y = fraction_at(half_, t);
      return part(y.x(), y.omx());
    };
    std::vector<double> t = around(places);
    t.insert(t.end(), coarse_.begin(), coarse_.end());
    sort_distinct(t);
    std::vector<double> values;
    for (std::size_t k = 0; k < t.size() && !gave_up(); ++k) {
      values.push_back(g(t[k]));
      for (const double level : {0.0, 1.0}) {
        if (k == 0 || (values[k - 1] < level) == (values[k] < level)) continue;
        places.push_back(crossing(g, {t[k - 1], t[k]}, level));
        if (level == 0) zeros_.push_back(places.back());
      }
      if (k < 2) continue;
      const double before = values[k - 1] - values[k - 2];
      const double after = values[k] - values[k - 1];
      const double rounding = 1e-12 * std::abs(values[k - 1]);
      if (before * after <= 0 && before != 0 && std::abs(before - after) > rounding &&
          t[k] - t[k - 2] > 1e-6 * t[k]) {
        places.push_back(turning_point(g, {t[k - 2], t[k]}, before > 0));
      }
    }
    sort_distinct(places);
  }

 private:
  static void sort_distinct(std::vector<double>& t) {
    std::sort(t.begin(), t.end());
    t.erase(std::unique(t.begin(), t.end()), t.end());
  }

  static double crossing(const auto& g, Interval t, double level) {
    const bool starts_below = g(t.a) < level;
    for (double middle = (t.a + t.b) / 2; middle > t.a && middle < t.b; middle = (t.a + t.b) / 2) {
      ((g(middle) < level) == starts_below ? t.a : t.b) = middle;
    }
    return t.b;
  }

  static double turning_point(const auto& g, Interval t, bool maximum) {
    while (t.b - t.a > 1e-15 * t.b) {
      const double left = t.a + 0.4 * (t.b - t.a);
      const double right = t.a + 0.6 * (t.b - t.a);
      t = (g(left) < g(right)) == maximum ? Interval{left, t.b} : Interval{t.a, right};
    }
    return t.b;
  }

  Half half_;
  double lowest_;
  std::vector<double> coarse_;
  std::vector<double> zeros_;
  double work_ = 0;
};

constexpr std::size_t degree = 16;
constexpr double narrowest = 4e-15;
constexpr double closest_knots = 1e-11;
constexpr std::size_t most_panels = 5000;

using Fit = Chebyshev<degree>;

class Smoothness {
 public:
  Smoothness(const std::function<double(double)>& f, const std::vector<Sample>& samples,
             Roughness allowed)
      : f_(f), samples_(samples), allowed_(allowed) {}

  // Whether one polynomial converges on the panel, and meets every sample in it.
  bool operator()(Interval panel) const {
    const Fit::Series values = Fit::each([&](auto k) { return f_(panel.at(Fit::nodes()[k])); });
    const double largest = *std::max_element(values.begin(), values.end());
    const Fit::Series c = Fit::through(values);
    // In a narrow panel, the rounding error of t times the slope of f becomes visible as noise.
    const double slope = std::abs(c[1]) + 2 * std::abs(c[2]) + 3 * std::abs(c[3]);
    const double noise = 1e-15 * slope / std::max(panel.width(), 1e-13) + allowed_.absolute;
    const double allowed = allowed_.relative * largest + noise;
    if (std::abs(c[degree]) + std::abs(c[degree - 1]) > allowed) return false;

    const auto below = [](const Sample& sample, double t) { return sample.t < t; };
    double last_u = -3;
    double last_miss = 0;
    for (auto sample = std::lower_bound(samples_.begin(), samples_.end(), panel.a, below);
         sample != samples_.end() && sample->t < panel.b; ++sample) {
      const double u = panel.coordinate(sample->t);
      const double miss = Fit::dot(c, Fit::polynomials(u)) - sample->value;
      if (std::abs(miss) > 4 * allowed) return false;
      // A bump may be negligible against the panel's largest value, and yet large against f at its
      // own place. It shows as a change of the residual between close samples, across which the
      // residual of a smooth function can hardly change.
      const double room = allowed * degree * degree * (u - last_u);
      last_u = u;
      const double local = allowed_.relative * sample->value + noise + 4e-15 * largest;
      if (std::abs(miss - std::exchange(last_miss, miss)) > 4 * (local + room)) return false;
    }
    return true;
  }

 private:
  const std::function<double(double)>& f_;
  const std::vector<Sample>& samples_;
  Roughness allowed_;
};

// Halves panels until they are smooth, and joins each to the one before it where the union is
// smooth too. So the many halvings that close in on a kink leave one edge.
void scan_between(Interval range, const Smoothness& smooth, Scan& result, std::size_t& panels) {
  const std::size_t fixed = result.edges.size();
  std::vector<double> ends{range.b};
  while (!ends.empty()) {
    const Interval panel{result.edges.back(), ends.back()};
    const bool is_smooth = smooth(panel);
    if (!is_smooth && panel.width() > narrowest) {
      ends.push_back(panel.at(0));
      continue;
    }
    if (++panels > most_panels) {
      result.noisy_at = panel.a;
      return;
    }
    if (!is_smooth) result.jumps.push_back(panel.a);
    const std::size_t count = result.edges.size();
    if (count > fixed && smooth({result.edges[count - 2], panel.b})) result.edges.pop_back();
    result.edges.push_back(panel.b);
    ends.pop_back();
  }
}

}  // namespace

std::optional<Hints> formula_hints(const std::string& formula, Half half, double lowest) {
  struct Group {
    std::size_t begin;
    std::vector<double> places;
  };
  Search search(half, lowest);
  std::vector<Group> open{{0, {}}};
  const auto search_innermost = [&](std::size_t end) {
    Group& group = open.back();
    const auto text = std::string_view(formula).substr(group.begin, end - group.begin);
    for (const std::string& part : parts_of(text, open.size() == 1)) {
      search.add_places(part, group.places);
    }
  };
  for (std::size_t at = 0; at < formula.size(); ++at) {
    if (formula[at] == '(') open.push_back({at + 1, {}});
    if (formula[at] != ')') continue;
    search_innermost(at);
    const std::vector<double> places = std::move(open.back().places);
    open.pop_back();
    open.back().places.insert(open.back().places.end(), places.begin(), places.end());
  }
  search_innermost(formula.size());
  if (search.gave_up()) return std::nullopt;
  return Hints{search.around(open.back().places), search.zeros()};
}

std::vector<double> scan_points(double lowest, std::vector<double> hints) {
  constexpr int even = 8192;
  std::vector<double> points = std::move(hints);
  std::erase_if(points, [lowest](double t) { return t <= lowest || t >= 0.5; });
  for (int k = 1; k <= even; ++k) points.push_back(0.5 * k / even);
  for (double t = 0.01; t > lowest; t *= t > 1e-10 ? 0.99 : 0.1) points.push_back(t);
  points.push_back(lowest);
  std::sort(points.begin(), points.end());
  return points;
}

Scan scan(const std::function<double(double t)>& f, const std::vector<Sample>& samples,
          std::vector<double> knots, Roughness allowed) {
  const Smoothness smooth(f, samples, allowed);
  Scan result;
  result.edges.push_back(samples.front().t);
  const double end = samples.back().t;
  std::erase_if(knots, [end](double t) { return t * (1 + closest_knots) >= end; });
  knots.push_back(end);
  std::sort(knots.begin(), knots.end());
  std::size_t panels = 0;
  for (const double knot : knots) {
    if (knot > result.edges.back() * (1 + closest_knots) && result.noisy_at == 0) {
      scan_between({result.edges.back(), knot}, smooth, result, panels);
    }
  }
  // A kink can fail the smoothness test too. Unlike a jump, the change of f across a kink shrinks
  // with the distance.
  const auto change = [&](double t, double distance) {
    return std::max(std::abs(f(t * (1 + distance)) - f(t)), std::abs(f(t * (1 - distance)) - f(t)));
  };
  std::erase_if(result.jumps,
                [&](double t) { return change(t, 2 * narrowest) <= change(t, 1e-11) / 10; });
  return result;
}

}  // namespace beamgrid
