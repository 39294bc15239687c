// The options that several subcommands have.
#pragma once

#include "tools/front/cli/command.hpp"
#include "tools/jobs/xsec/arguments.hpp"

namespace beamgrid::cli {

/// The energies, the scale, the polarisation and the spread.
struct BeamArguments {
  std::string sqrt_s;
  std::string scan;
  xsec::RequestArguments rest;

  void add_to(Options& options);
  xsec::Request request(const Metadata& grid) const;
  /// Where the energies may not be read as they were meant.
  std::vector<std::string> warnings() const;
};

struct VaryArguments {
  bool vary = false;
  std::vector<std::string> sizes;

  void add_to(Options& options, const std::string& help);
};

}  // namespace beamgrid::cli
