// Pythia's phase spaces, extended by the energies of the two beams.
//
// Pythia picks its beams once an event, and then makes trials until it accepts one. So its events
// would follow the beam spectrum without the factor σ(s). Here every trial draws its own beams.
// Failed trials count too, so sigmaGen is ∫dy+ dy- B(y+, y-) σ(y+ y- s).
#pragma once

#include <Pythia8/Pythia.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "collider.hpp"

namespace beamgrid_pythia {

/// σ can be a thousand times larger in the tail of the spectrum than at its peak. So the random
/// numbers of y+ and y- are cut into cells, a decade wide, and each cell has its own largest weight
/// M. A trial picks a cell by its volume times M, and its weight is multiplied by Σ(volume M)/M.
/// Then all cells share the one maximum Σ(volume M), against which Pythia unweights.
class Cells {
 public:
  static constexpr int decades = 7;
  static constexpr int count = decades * decades;

  static double volume(int cell) { return width(cell / decades) * width(cell % decades); }

  /// The numbers for Collider::draw, with those of y+ and y- inside the cell.
  static std::array<double, 5> point(int cell, Pythia8::Rndm& random) {
    const auto inside = [&random](int k) { return upper_edge(k) - width(k) * random.flat(); };
    return {inside(cell / decades), inside(cell % decades), random.flat(), random.flat(),
            random.flat()};
  }

  double maximum(int cell) const { return maxima_[cell]; }
  double common_maximum() const { return up_to_.back(); }

  int pick(double random) const {
    return static_cast<int>(
        std::upper_bound(up_to_.begin(), up_to_.end() - 1, random * common_maximum()) -
        up_to_.begin());
  }

  /// Makes the cell's M at least `weight`.
  void raise(int cell, double weight) {
    if (weight <= maxima_[cell]) return;
    maxima_[cell] = weight;
    double sum = 0;
    for (int k = 0; k < count; ++k) up_to_[k] = sum += volume(k) * maxima_[k];
  }

 private:
  static double upper_edge(int k) {
    constexpr std::array<double, decades + 1> edges{1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 0};
    return edges[k];
  }
  static double width(int k) { return upper_edge(k) - upper_edge(k + 1); }

  std::array<double, count> maxima_{};
  std::array<double, count> up_to_{};
};

/// `Base` is the phase space of a process with `outgoing` particles, which Pythia has set up at the
/// collider's highest energies. The beams of an accepted trial go into `accepted`.
template <class Base, int outgoing>
class WithBeams : public Base {
 public:
  WithBeams(const Base& base, const Collider& collider, Energies& accepted)
      : Base(base), collider_(collider), accepted_(accepted) {
    learn_maxima();
  }

  bool trialKin(bool in_event, bool /*repeat_same*/) override {
    const int cell = cells_.pick(this->rndmPtr->flat());
    const double weight = trial_weight(cell, in_event);
    this->sigmaNw = weight * collider_.weight() * cells_.common_maximum() / cells_.maximum(cell);
    // A trial above its maximum gives an event with a weight above 1, as anywhere in Pythia. The
    // maximum then grows, so that this becomes ever rarer.
    this->newSigmaMx = weight > cells_.maximum(cell);
    if (this->newSigmaMx) cells_.raise(cell, margin * weight);
    this->sigmaMx = collider_.weight() * cells_.common_maximum();
    return weight > 0;
  }

  /// Pythia asks the BeamShape for the beams again, and boosts the event to their frame.
  bool finalKin() override {
    accepted_ = trial_;
    this->beamSetupPtr->nextKinematics();
    return Base::finalKin();
  }

 private:
  static constexpr double margin = 1.15;

  void learn_maxima() {
    for (int cell = 0; cell < Cells::count; ++cell) {
      const int trials = 1000 + static_cast<int>(20000 * std::sqrt(Cells::volume(cell)));
      for (int k = 0; k < trials; ++k) cells_.raise(cell, margin * trial_weight(cell, false));
    }
    // A cell in which no trial has succeeded must still be visited.
    const double least = 0.2 * cells_.common_maximum();
    for (int cell = 0; cell < Cells::count; ++cell) cells_.raise(cell, least);
    this->sigmaMx = collider_.weight() * cells_.common_maximum();
  }

  /// Draws beams in the cell and a point of phase space. Returns Pythia's weight in mb, or 0.
  double trial_weight(int cell, bool in_event) {
    trial_ = collider_.draw(Cells::point(cell, *this->rndmPtr));
    const double m2 = this->mA * this->mA;
    if (std::min(trial_.plus, trial_.minus) <= this->mA) return 0;
    const double momenta =
        std::sqrt((trial_.plus * trial_.plus - m2) * (trial_.minus * trial_.minus - m2));
    const double sqrt_s = std::sqrt(2 * (m2 + trial_.plus * trial_.minus + momenta));
    this->infoPtr->setECM(sqrt_s);
    if constexpr (outgoing > 1) {
      if (!this->trialMasses()) return 0;
    }
    if (this->hasTwoPointParticles && !within_cuts(sqrt_s)) return 0;
    // The cells keep the maxima, so Pythia must not compare the weight with its own.
    this->sigmaMx = std::numeric_limits<double>::max();
    return this->trialKin123(outgoing == 2, outgoing == 3, in_event) ? this->sigmaNw : 0;
  }

  /// With PDF:lepton = off the mass is √s, and Pythia tests the cuts and the threshold only in
  /// init().
  bool within_cuts(double sqrt_s) const {
    const std::array<double, 3> masses{this->m3, this->m4, this->m5};
    double threshold = 0;
    for (int k = 0; outgoing > 1 && k < outgoing; ++k)
      threshold += std::hypot(masses[k], this->pTHatMin);
    return sqrt_s > threshold + Base::MASSMARGIN && sqrt_s >= this->mHatMin &&
           sqrt_s <= this->mHatMax;
  }

  const Collider& collider_;
  Energies& accepted_;
  Energies trial_;
  Cells cells_;
};

/// Ends Pythia's loop over trials, as the end of an input file does.
class Stopped : public Pythia8::PhaseSpace {
 public:
  bool setupSampling() override { return false; }
  bool finalKin() override { return false; }
  bool trialKin(bool /*in_event*/, bool /*repeat_same*/) override {
    infoPtr->setEndOfFile(true);
    return false;
  }
};

}  // namespace beamgrid_pythia
