#include "envelope.hpp"

#include <algorithm>
#include <cmath>

#include "curve.hpp"

namespace beamgrid::sampling {
namespace {

constexpr int steps_in_cell = 4;
constexpr int probes_in_step = 4;
// A step's height is the largest value found at its probes, times this margin for a maximum that
// lies between two of them.
constexpr double margin = 1.05;

}  // namespace

Envelope::Envelope(const TableSet& set, double power, double reach,
                   const std::function<Range(double)>& regular)
    : power_(power) {
  double last = 0;
  const auto probe = [&](double a) {
    const Range range = regular(a);
    changes_sign_ = changes_sign_ || range.low < 0;
    return last = std::max(-range.low, range.high);
  };
  const auto add = [&](double a, double height) {
    const double s = std::pow(a, power);
    const Step before = steps_.empty() ? Step{} : steps_.back();
    starts_.push_back(a);
    steps_.push_back({s, before.below + before.height * (s - before.s) / power, margin * height});
  };

  const std::vector<double> edges = cell_edges(set);
  // Between x = 1 and the last edge, a table is constant.
  add(0, probe(-log_of(from_q(edges.back()))));
  for (std::size_t k = edges.size() - 1; k > 0 && starts_.back() < reach; --k) {
    const auto a_at = [&](double steps) {
      return -log_of(from_q(edges[k] + (edges[k - 1] - edges[k]) * steps / steps_in_cell));
    };
    for (int step = 0; step < steps_in_cell; ++step) {
      double height = last;
      for (double i = 1; i <= probes_in_step; ++i) {
        height = std::max(height, probe(a_at(step + i / probes_in_step)));
      }
      add(a_at(step), height);
    }
  }
}

Envelope::Mark Envelope::mark(double a) const {
  if (a <= 0) return {0, 0, 0};
  // A bisection with no branch to mispredict.
  std::size_t k = 0;
  for (std::size_t left = starts_.size(); left > 1; left -= left / 2) {
    k = starts_[k + left / 2] <= a ? k + left / 2 : k;
  }
  const double s = std::pow(a, power_);
  return {k, steps_[k].below + steps_[k].height * (s - steps_[k].s) / power_, s / a};
}

double Envelope::highest(const Mark& from, const Mark& to) const {
  double height = 0;
  for (std::size_t k = from.step; k <= to.step; ++k) height = std::max(height, steps_[k].height);
  return height * std::max(from.shape, to.shape);
}

Envelope::Draw Envelope::draw(const Mark& from, const Mark& to, double random) const {
  const double below = from.below + random * (to.below - from.below);
  const Step* step =
      std::partition_point(steps_.data() + from.step + 1, steps_.data() + to.step + 1,
                           [&](const Step& next) { return next.below < below; }) -
      1;
  return {std::log(step->s + (below - step->below) * power_ / step->height) / power_, step->height};
}

}  // namespace beamgrid::sampling
