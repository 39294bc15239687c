// The figures of a simulation, taken from its events so that they don't depend on the fit.
#pragma once

#include <vector>

#include "tools/jobs/simulate/simulate.hpp"

namespace beamgrid::simulate {

/// The chance that the spreads leave a collision with this y+y- above 0.99 of the nominal √s.
double chance_of_top(const Machine& machine, double y_product);

/// Sums up the e+e- events of one run after another.
class FigureMeter {
 public:
  explicit FigureMeter(const Machine& machine) : machine_(machine) {}

  /// `luminosity` is in m⁻² a crossing.
  void start_run(double luminosity) { runs_.push_back({.luminosity = luminosity}); }
  void add(double y_plus, double y_minus);
  /// Sets the luminosity, the top 1%, the mean loss and their noise.
  void finish(Simulation& result) const;

 private:
  struct Sums {
    double luminosity = 0;
    double events = 0;
    double top = 0;
    PerBeam<double> loss{};
  };

  const Machine& machine_;
  std::vector<Sums> runs_;
};

}  // namespace beamgrid::simulate
