#include "envelope.hpp"

#include <algorithm>
#include <cmath>

#include "curve.hpp"
#include "grid/blocks.hpp"

namespace beamgrid::sampling {
namespace {

constexpr int steps_in_cell = 4;
constexpr int probes_in_step = 4;
// A step's height is the largest value found at its probes, times this margin for a maximum that
// lies between two of them.
constexpr double margin = 1.05;

std::int64_t eighth_of(double a) {
  constexpr int eighth_shift = 49;
  return detail::slot_of(a, eighth_shift);
}

// The smallest L that has Halves, and the ends of their pieces as shares of L.
constexpr double shortest = 0x1p-40;
constexpr std::array<double, Envelope::Halves::pieces + 1> piece_ends{0, 0.02, 0.1, 0.27, 0.5};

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
  std::vector<double> up_to;
  const auto add = [&](double a, double height) {
    const double s = std::pow(a, power);
    if (!steps_.empty()) {
      const double mass = steps_.back().height * (s - steps_.back().s) / power;
      up_to.push_back(up_to.empty() ? mass : up_to.back() + mass);
    }
    starts_.push_back(a);
    steps_.push_back({s, margin * height});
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
  // The last step has no end.
  up_to.push_back(up_to.back());
  mass_ = Cumulative(std::move(up_to));
  // Below 1e-30 the steps are few, and one slot stands for all.
  first_slot_ = eighth_of(1e-30);
  std::uint32_t step = 0;
  step_of_slot_.push_back(0);
  for (std::int64_t slot = first_slot_ + 1; slot <= eighth_of(starts_.back()); ++slot) {
    while (eighth_of(starts_[step + 1]) < slot) ++step;
    step_of_slot_.push_back(step);
  }
  if (!changes_sign_) add_halves(reach);
}

// The pieces end at fixed shares of the largest L of each eighth of an octave. These places double
// from one octave to the next, so their powers need to be computed only once.
void Envelope::add_halves(double reach) {
  const auto octaves = static_cast<std::size_t>(std::log2(reach / shortest)) + 1;
  halves_.resize(8 * octaves);
  std::vector<double> sizes{shortest};
  std::vector<double> factors;
  for (; factors.size() < octaves; sizes.push_back(2 * sizes.back()))
    factors.push_back(std::pow(sizes.back(), power_));
  for (std::size_t eighth = 0; eighth < 8; ++eighth) {
    const double least = 1 + static_cast<double>(eighth) / 8;
    const double most = least + 0.125;
    for (std::size_t k = 0; k < Halves::pieces; ++k) {
      const double end = piece_ends[k + 1] * most;
      const std::array places{end, std::max(least - end, least / 2), most - piece_ends[k] * most};
      std::array powers = places;
      for (double& place : powers) place = std::pow(place, power_);
      for (std::size_t octave = 0; octave < octaves; ++octave) {
        const auto at = [&](std::size_t i) {
          return mark(places[i] * sizes[octave], powers[i] * factors[octave]);
        };
        Halves& halves = halves_[8 * octave + eighth];
        halves.below[k + 1] = at(0).below;
        halves.highest[k] = highest(at(1), at(2));
      }
    }
  }
}

const Envelope::Halves* Envelope::halves(double length) const {
  const auto slot = static_cast<std::size_t>(eighth_of(length) - eighth_of(shortest));
  return slot < halves_.size() ? &halves_[slot] : nullptr;
}

Envelope::Mark Envelope::mark(double a, double s) const {
  const auto last = static_cast<std::int64_t>(step_of_slot_.size()) - 1;
  std::size_t k = step_of_slot_[std::clamp<std::int64_t>(eighth_of(a) - first_slot_, 0, last)];
  while (k + 1 < starts_.size() && starts_[k + 1] <= a) ++k;
  return {k, mass_.below(k) + steps_[k].height * (s - steps_[k].s) / power_, s / a};
}

double Envelope::highest(const Mark& from, const Mark& to) const {
  double height = 0;
  for (std::size_t k = from.step; k <= to.step; ++k) height = std::max(height, steps_[k].height);
  return height * std::max(from.shape, to.shape);
}

Envelope::Draw Envelope::at(double below) const {
  const std::size_t k = mass_.piece_by_search(below);
  const Step& step = steps_[k];
  return {std::log(step.s + (below - mass_.below(k)) * (power_ / step.height)) * (1 / power_),
          step.height};
}

}  // namespace beamgrid::sampling
