// A request as users give it. All here throws ArgumentError.
#pragma once

#include <string_view>

#include "tools/jobs/xsec/request.hpp"

namespace beamgrid::xsec {

/// From "LOW:HIGH[:POINTS]".
std::vector<double> parse_scan(std::string_view text);

/// From "E" or "E1,E2,...".
std::vector<double> parse_energies(std::string_view text);

/// What is not given stays the grid's.
struct RequestArguments {
  std::vector<double> energies;
  std::string partons = "lepton,lepton";
  std::optional<double> min_mass;
  /// A number in GeV, or "shat".
  std::string mu;
  PerBeam<std::optional<double>> polarisation;
  /// Relative and for each beam, as "0.001", "0.1%" or "PLUS,MINUS", or else of √s, as "4.1MeV".
  std::string spread;
  std::optional<double> correlation;
  int threads = 1;
};

Request request_of(const RequestArguments& arguments, const Metadata& grid);

/// The edges of "LOW:HIGH:N".
std::vector<double> parse_bins(std::string_view text);

}  // namespace beamgrid::xsec
