// Builds the staircases. A step is halved while the luminosity varies much across it, unless its
// integral is negligible. The height of a step is the largest luminosity found in it, so a step
// that stays wide lowers the efficiency, but gives no large weight.
//
// That search can miss a narrow peak, so each table must pass the proof of coverage.hpp. One that
// fails is built again with nodes on the peaks of both beams' densities, and on the points at which
// it failed.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "adapted.hpp"
#include "coverage.hpp"

namespace beamgrid::sampling {
namespace {

// Near x = 1 the luminosity falls as a power, which NLL densities multiply by logarithms. A tail
// has this fraction of that power's decay rate, and starts where the power has fallen by 12
// e-folds.
constexpr double tail_slowness = 0.7;
constexpr double tail_e_folds = 12;
// The share of a moment that a table may lack, and the efficiency below which it is built again.
constexpr double most_missing = 1e-4;
constexpr double least_efficiency = 0.2;
constexpr int most_attempts = 8;
// A few more marks won't mend a table that has those of the peaks, and still lacks this much.
constexpr double hopeless = 0.2;
// The steps in ln v of a table with marks.
constexpr std::size_t most_rows = 500;

// The edges before refinement, as distances from 0: even for 14 e-folds, where a profile has its
// structure, and then in growing steps.
std::vector<double> first_edges(double step, double power) {
  std::vector<double> edges{0};
  while (edges.back() < std::clamp(tail_e_folds / power, 40.0, 1e6)) {
    edges.push_back(edges.back() < 14 ? edges.back() + step
                                      : edges.back() + step + 0.3 * (edges.back() - 14));
  }
  return edges;
}

// The least and the largest luminosity at one q, over a step in ln v.
struct Node {
  double q;
  double least;
  double most;
};

// One step in ln v.
class Row {
 public:
  Row(const MappedLuminosity& luminosity, double x_min, const Marks& marks, double low, double high)
      : luminosity_(luminosity), x_min_(x_min), marks_(marks), log_v_{low, (low + high) / 2, high} {
    std::vector<Node> first;
    const std::vector<double> minus = first_edges(0.35, 1 - luminosity.gamma().minus);
    for (auto depth = minus.rbegin(); depth + 1 != minus.rend(); ++depth)
      first.push_back(node_at(-*depth));
    for (const double depth : first_edges(0.35, 1 - luminosity.gamma().plus))
      first.push_back(node_at(depth));
    if (!marks.plus.empty() || !marks.minus.empty()) {
      refine_around_marks(std::move(first));
      return;
    }
    const double rough = integral(first, &Node::most);
    nodes_ = {first.front()};
    const double negligible = 2e-3 * rough;
    for (std::size_t k = 1; k < first.size(); ++k) {
      // The peak of a folded spread can lie between two nodes of equal height.
      const Node& start = first[k - 1];
      const double width = first[k].q - start.q;
      if (width < 0.5 && std::max(start.most, first[k].most) * width > negligible)
        refine(node_at(start.q + width / 2), negligible, 4);
      refine(first[k], negligible, 5);
    }
  }

  double low() const { return log_v_.front(); }
  double high() const { return log_v_.back(); }
  double most() const { return integral(nodes_, &Node::most); }
  double least() const { return integral(nodes_, &Node::least); }

  // Neighbouring steps are merged where that adds little to the integral. No height is 0.
  Staircase staircase() const {
    const double total = std::max(most(), 1e-250);
    const double floor = 1e-4 * total / (nodes_.back().q - nodes_.front().q);
    std::vector<double> edges{nodes_.front().q};
    std::vector<double> heights{std::max(nodes_.front().most, floor)};
    double needed = 0;
    for (std::size_t k = 1; k < nodes_.size(); ++k) {
      const double height = std::max({nodes_[k - 1].most, nodes_[k].most, floor});
      const double own = height * (nodes_[k].q - nodes_[k - 1].q);
      const double joined = std::max(height, heights.back());
      if (k > 1 &&
          joined * (nodes_[k].q - edges[edges.size() - 2]) < 1.1 * (needed + own) + 1e-3 * total) {
        edges.back() = nodes_[k].q;
        heights.back() = joined;
        needed += own;
      } else {
        edges.push_back(nodes_[k].q);
        heights.push_back(height);
        needed = own;
      }
    }
    heights.push_back(std::max(nodes_.back().most, floor));
    return {edges,
            heights,
            {tail_slowness * (1 - luminosity_.gamma().minus),
             tail_slowness * (1 - luminosity_.gamma().plus)}};
  }

 private:
  static double integral(const std::vector<Node>& nodes, double Node::*value) {
    double sum = 0;
    for (std::size_t k = 1; k < nodes.size(); ++k)
      sum += (nodes[k - 1].*value + nodes[k].*value) / 2 * (nodes[k].q - nodes[k - 1].q);
    return sum;
  }

  Node node_at(double q) const {
    Node node{q, HUGE_VAL, 0};
    const auto look = [&](double log_v) {
      const MappedLegs at = legs_at(log_v, q, luminosity_.gamma(), x_min_);
      const double value = std::fabs(luminosity_.pick_one(at.legs, at.log_factor, 0).signed_sum);
      node = {q, std::min(node.least, value), std::max(node.most, value)};
    };
    for (const double log_v : log_v_) look(log_v);
    // A peak of one beam is a ridge, which may cross this q anywhere in the step.
    for (const Beam beam : both_beams) {
      const std::vector<double>& marks = marks_[beam];
      if (marks.empty()) continue;
      const double log_nearer = -std::fabs(q) - std::log(2.0);
      const double log_share =
          (q >= 0) == (beam == Beam::plus) ? log_nearer : std::log1p(-std::exp(log_nearer));
      for (auto mark = std::lower_bound(marks.begin(), marks.end(), low() + log_share);
           mark != marks.end() && *mark - log_share < high(); ++mark)
        look(*mark - log_share);
    }
    return node;
  }

  // Adds nodes where the ridges of the two beams cross, and where a ridge enters or leaves the
  // step. Their height inflates the integral at first, so the refinement is repeated while that
  // falls.
  void refine_around_marks(std::vector<Node> nodes) {
    std::set<double> places;
    for (const double plus : marks_.plus) {
      for (const double minus : marks_.minus) {
        if (const double larger = std::max(plus, minus); larger > high() || larger < low() - 1)
          continue;
        const TablePoint at = table_point(plus, minus);
        if (at.log_v >= low() && at.log_v <= high()) places.insert(at.q);
      }
    }
    for (const Beam beam : both_beams) {
      for (const double log_a : marks_[beam]) {
        for (const double log_v : {low(), high()}) {
          if (log_a >= log_v) continue;
          const double rest = log_v + std::log(-std::expm1(log_a - log_v));
          places.insert(beam == Beam::plus ? table_point(log_a, rest).q
                                           : table_point(rest, log_a).q);
        }
      }
    }
    const double first = nodes.front().q;
    const double last = nodes.back().q;
    for (const double q : places) {
      if (q > first && q < last) nodes.push_back(node_at(q));
    }
    std::sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) { return a.q < b.q; });
    for (int pass = 0; pass < 5; ++pass, nodes = nodes_) {
      const double before = integral(nodes, &Node::most);
      nodes_ = {nodes.front()};
      for (const Node& node : nodes) {
        if (node.q > nodes_.back().q) refine(node, 5e-3 * before, 5);
      }
      if (!(most() < 0.8 * before)) break;
    }
  }

  // Adds the nodes from the last one up to `end`.
  void refine(const Node& end, double negligible, int halvings) {
    const Node start = nodes_.back();
    const auto [low, high] = std::minmax(start.most, end.most);
    if (halvings == 0 || high < 1.3 * low || high * (end.q - start.q) <= negligible)
      return nodes_.push_back(end);
    refine(node_at((start.q + end.q) / 2), negligible, halvings - 1);
    refine(end, negligible, halvings - 1);
  }

  const MappedLuminosity& luminosity_;
  double x_min_;
  const Marks& marks_;
  std::array<double, 3> log_v_;
  std::vector<Node> nodes_;
};

class TableBuilder {
 public:
  TableBuilder(const MappedLuminosity& luminosity, double x_min, const Marks& marks)
      : luminosity_(luminosity), x_min_(x_min), marks_(marks) {}

  AdaptedTable build() {
    const double power = 2 - luminosity_.gamma().plus - luminosity_.gamma().minus;
    std::vector<double> first = first_edges(0.25, power);
    for (double& edge : first) edge = std::log(-std::log(x_min_)) - edge;
    std::reverse(first.begin(), first.end());
    std::vector<Row> rows;
    for (std::size_t k = 1; k < first.size(); ++k) {
      total_ += rows.emplace_back(luminosity_, x_min_, marks_, first[k - 1], first[k]).most() *
                (first[k] - first[k - 1]);
    }
    keep(Row(luminosity_, x_min_, marks_, first.front(), first.front()));
    if (marks_.plus.empty() && marks_.minus.empty()) {
      for (const Row& row : rows) add(row, 5);
    } else {
      add_by_waste(rows);
    }
    heights_.push_back(0);
    return {{edges_, heights_, {tail_slowness * power, 1}}, std::move(rapidities_)};
  }

 private:
  void keep(const Row& row) {
    edges_.push_back(row.high());
    heights_.push_back(rapidities_.emplace_back(row.staircase()).total());
  }

  // A cut on τ keeps all smaller v. So a step is negligible only if its integral is small compared
  // with that of all steps below it.
  void add(const Row& row, int halvings) {
    const double low = row.low();
    const double high = row.high();
    const double mass = row.most() * (high - low);
    if (halvings == 0 || row.most() < 1.6 * row.least() ||
        mass <= std::max(2e-3 * so_far_, 1e-9 * total_)) {
      so_far_ += mass;
      return keep(row);
    }
    const double middle = (low + high) / 2;
    add(Row(luminosity_, x_min_, marks_, low, middle), halvings - 1);
    add(Row(luminosity_, x_min_, marks_, middle, high), halvings - 1);
  }

  // Around a narrow peak the first steps overestimate the integral by far, so it can't say what is
  // negligible. Instead, the step that wastes the most points is halved, again and again.
  void add_by_waste(const std::vector<Row>& first) {
    const auto waste = [](const Row& row) {
      return (row.most() - row.least()) * (row.high() - row.low());
    };
    std::multimap<double, Row> rows;
    for (const Row& row : first) rows.emplace(waste(row), row);
    while (rows.size() < most_rows) {
      double wasted = 0;
      for (const auto& entry : rows) wasted += entry.first;
      const auto worst = std::prev(rows.end());
      const double low = worst->second.low();
      const double high = worst->second.high();
      if (wasted <= 0.3 * total_ || high - low < 1e-12) break;
      total_ -= worst->second.most() * (high - low);
      rows.erase(worst);
      for (const Row& half : {Row(luminosity_, x_min_, marks_, low, (low + high) / 2),
                              Row(luminosity_, x_min_, marks_, (low + high) / 2, high)}) {
        total_ += half.most() * (half.high() - half.low());
        rows.emplace(waste(half), half);
      }
    }
    std::map<double, const Row*> in_order;
    for (const auto& entry : rows) in_order[entry.second.low()] = &entry.second;
    for (const auto& entry : in_order) keep(*entry.second);
  }

  const MappedLuminosity& luminosity_;
  double x_min_;
  const Marks& marks_;
  double total_ = 0;
  double so_far_ = 0;
  std::vector<double> edges_;
  std::vector<double> heights_;
  std::vector<Staircase> rapidities_;
};

}  // namespace

AdaptedTable adapted_table(const MappedLuminosity& luminosity, double x_min) {
  const Coverage coverage(luminosity);
  Marks marks;
  for (int attempt = 1;; ++attempt) {
    AdaptedTable table = TableBuilder(luminosity, x_min, marks).build();
    const Coverage::Verdict verdict = coverage.check(table);
    if (verdict.missing <= most_missing &&
        (attempt > 1 || !(verdict.efficiency < least_efficiency)))
      return table;
    if (attempt == most_attempts || (attempt > 1 && verdict.missing > hopeless)) {
      throw RangeError(about(luminosity.data().metadata) +
                       "its luminosity has more narrow peaks than the adapted mapping can "
                       "tabulate: a share of " +
                       to_text(std::min(1.0, std::ceil(1e4 * verdict.missing) / 1e4)) +
                       " would be missed. Use a smoother spectrum, or keep the energy spread out "
                       "of the profiles");
    }
    const Marks added = attempt == 1 ? coverage.peaks() : Marks();
    for (const Beam beam : both_beams) {
      std::set<double> all(marks[beam].begin(), marks[beam].end());
      all.insert(added[beam].begin(), added[beam].end());
      all.insert(verdict.worst[beam].begin(), verdict.worst[beam].end());
      marks[beam].assign(all.begin(), all.end());
    }
  }
}

AdaptedTable adapted_table(const Grid& grid, Scale scale, PerBeam<int> partons) {
  return adapted_table(MappedLuminosity(grid, scale, partons, std::nullopt), grid.metadata().x_min);
}

}  // namespace beamgrid::sampling
