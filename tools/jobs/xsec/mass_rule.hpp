// Quadrature rules in the mass √ŝ whose weight is the luminosity, for each energy of a request.
#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "tools/jobs/xsec/request.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"

namespace beamgrid::xsec {

class MassRule {
 public:
  /// Masses below `lowest` count for nothing. The energies must share their relative spread.
  MassRule(const Grid& grid, const Request& request, double lowest, bool with_isr);

  class AtEnergy {
   public:
    /// Calls body(weight, mass) at the nodes for a function that is smooth in this range.
    template <class Body>
    void for_nodes(double low, double high, const Body& body) const {
      for (const Part& part : parts_) {
        if (high <= part.low || low >= part.high) continue;
        const auto with_weight = [&](double weight, double lambda) {
          const double mass = sqrt_s_ * std::exp(lambda / 2);
          body(weight * (part.window ? part.window->weight(part.node, mu_factor_ * mass) : 1),
               mass);
        };
        part.spectrum->for_nodes(lambda_of(std::max(low, part.low)),
                                 lambda_of(std::min(high, part.high)), with_weight);
      }
    }

    double between(double low, double high) const;

   private:
    friend class MassRule;

    /// The spectrum at one scale, in a range of masses. Where μ follows the mass, its weight is
    /// that of a window's node.
    struct Part {
      const luminosity::MassSpectrum* spectrum;
      double low;
      double high;
      const luminosity::ScaleWindow* window;
      std::size_t node;
    };

    double lambda_of(double mass) const { return 2 * std::log(mass / sqrt_s_); }

    double sqrt_s_ = 0;
    double mu_factor_ = 1;
    std::vector<Part> parts_;
    /// The spectrum at a scale between a window's nodes.
    std::unique_ptr<luminosity::MassSpectrum> sum_;
  };

  /// It refers to this rule.
  AtEnergy at(double sqrt_s) const;

 private:
  const Request& request_;
  double lowest_;
  bool follows_mass_;
  std::vector<luminosity::ScaleWindow> windows_;
  /// At the nodes of each window in turn.
  std::vector<std::unique_ptr<luminosity::MassSpectrum>> spectra_;
};

}  // namespace beamgrid::xsec
