#include "tools/jobs/simulate/figures.hpp"

#include <cmath>
#include <numbers>

#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid::simulate {

double chance_of_top(const Machine& machine, double y_product) {
  const double sigma = quadrature_sum(machine.bunch.plus.spread, machine.bunch.minus.spread);
  const double needed = 0.99 * 0.99 / y_product - 1;
  if (sigma == 0) return needed < 0 ? 1 : 0;
  return std::erfc(needed / sigma / std::numbers::sqrt2) / 2;
}

void FigureMeter::add(double y_plus, double y_minus) {
  Sums& run = runs_.back();
  run.events += 1;
  run.top += chance_of_top(machine_, y_plus * y_minus);
  run.loss.plus += 1 - y_plus;
  run.loss.minus += 1 - y_minus;
}

void FigureMeter::finish(Simulation& result) const {
  const auto count = static_cast<double>(runs_.size());
  Sums all;
  for (const Sums& run : runs_) {
    all = {all.luminosity + run.luminosity,
           all.events + run.events,
           all.top + run.top,
           {all.loss.plus + run.loss.plus, all.loss.minus + run.loss.minus}};
  }
  result.luminosity = all.luminosity / count;
  result.top_1_percent = all.top / all.events;
  result.mean_loss = {all.loss.plus / all.events, all.loss.minus / all.events};
  if (runs_.size() < 2) return;

  // The variance of a ratio of sums, R = Σa/Σn, is k/(k-1) Σ(a - R n)²/(Σn)² for k runs.
  const double loss = result.mean_loss.plus + result.mean_loss.minus;
  const double factor = std::sqrt(count / (count - 1));
  Noise& noise = result.noise.emplace();
  const auto add_to = [factor](double& error, double term) {
    error = quadrature_sum(error, factor * term);
  };
  for (const Sums& run : runs_) {
    add_to(noise.luminosity, (run.luminosity - result.luminosity) / count);
    add_to(noise.top_1_percent, (run.top - result.top_1_percent * run.events) / all.events);
    add_to(noise.mean_loss, (run.loss.plus + run.loss.minus - loss * run.events) / 2 / all.events);
  }
}

}  // namespace beamgrid::simulate
