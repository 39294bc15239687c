// A formula changes fast only where a sum nearly cancels, where the argument of a logarithm or a
// high power passes 1, or where the two sides of a comparison, min or max meet. Each such
// subexpression (a "part") stands in brackets or beside an operator, and is far smoother than the
// whole formula. So parts are searched from the inside out, each most finely around the places that
// its inner parts gave.
#include <fmt/format.h>

#include <string_view>

#include "formats/card/expression.hpp"
#include "tools/physics/collider/features.hpp"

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

}  // namespace beamgrid
