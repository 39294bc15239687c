// Builds the staircases. A step is halved while the luminosity varies much across it, unless its
// integral is negligible. The height of a step is the largest luminosity found in it, so a step
// that stays wide lowers the efficiency, but gives no large weight.
#include <algorithm>
#include <cmath>

#include "adapted.hpp"

namespace beamgrid::sampling {
namespace {

// Near x = 1 the luminosity falls as a power, which NLL densities multiply by logarithms. A tail
// has this fraction of that power's decay rate, and starts where the power has fallen by 12
// e-folds.
constexpr double tail_slowness = 0.7;
constexpr double tail_e_folds = 12;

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
  Row(const MappedLuminosity& luminosity, double x_min, double low, double high)
      : luminosity_(luminosity), x_min_(x_min), log_v_{low, (low + high) / 2, high} {
    std::vector<Node> first;
    const std::vector<double> minus = first_edges(0.35, 1 - luminosity.gamma().minus);
    for (auto depth = minus.rbegin(); depth + 1 != minus.rend(); ++depth)
      first.push_back(node_at(-*depth));
    for (const double depth : first_edges(0.35, 1 - luminosity.gamma().plus))
      first.push_back(node_at(depth));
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
    for (const double log_v : log_v_) {
      const MappedLegs at = legs_at(log_v, q, luminosity_.gamma(), x_min_);
      const double value = std::fabs(luminosity_.pick_one(at.legs, at.log_factor, 0).signed_sum);
      node = {q, std::min(node.least, value), std::max(node.most, value)};
    }
    return node;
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
  std::array<double, 3> log_v_;
  std::vector<Node> nodes_;
};

class TableBuilder {
 public:
  TableBuilder(const MappedLuminosity& luminosity, double x_min)
      : luminosity_(luminosity), x_min_(x_min) {}

  AdaptedTable build() {
    const double power = 2 - luminosity_.gamma().plus - luminosity_.gamma().minus;
    std::vector<double> first = first_edges(0.25, power);
    for (double& edge : first) edge = std::log(-std::log(x_min_)) - edge;
    std::reverse(first.begin(), first.end());
    std::vector<Row> rows;
    for (std::size_t k = 1; k < first.size(); ++k) {
      total_ += rows.emplace_back(luminosity_, x_min_, first[k - 1], first[k]).most() *
                (first[k] - first[k - 1]);
    }
    keep(Row(luminosity_, x_min_, first.front(), first.front()), first.front());
    for (std::size_t k = 1; k < first.size(); ++k) add(rows[k - 1], first[k], 5);
    heights_.push_back(0);
    return {{edges_, heights_, {tail_slowness * power, 1}}, std::move(rapidities_)};
  }

 private:
  void keep(const Row& row, double high) {
    edges_.push_back(high);
    heights_.push_back(rapidities_.emplace_back(row.staircase()).total());
  }

  // A cut on τ keeps all smaller v. So a step is negligible only if its integral is small compared
  // with that of all steps below it.
  void add(const Row& row, double high, int halvings) {
    const double low = edges_.back();
    const double mass = row.most() * (high - low);
    if (halvings == 0 || row.most() < 1.6 * row.least() ||
        mass <= std::max(2e-3 * so_far_, 1e-9 * total_)) {
      so_far_ += mass;
      return keep(row, high);
    }
    const double middle = (low + high) / 2;
    add(Row(luminosity_, x_min_, low, middle), middle, halvings - 1);
    add(Row(luminosity_, x_min_, middle, high), high, halvings - 1);
  }

  const MappedLuminosity& luminosity_;
  double x_min_;
  double total_ = 0;
  double so_far_ = 0;
  std::vector<double> edges_;
  std::vector<double> heights_;
  std::vector<Staircase> rapidities_;
};

}  // namespace

AdaptedTable adapted_table(const MappedLuminosity& luminosity, double x_min) {
  return TableBuilder(luminosity, x_min).build();
}

AdaptedTable adapted_table(const Grid& grid, Scale scale, PerBeam<int> partons) {
  return adapted_table(MappedLuminosity(grid, scale, partons, std::nullopt), grid.metadata().x_min);
}

}  // namespace beamgrid::sampling
