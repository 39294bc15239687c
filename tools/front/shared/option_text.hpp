// The options that users write as text, on the command line or in a Python string such as "4 MeV".
// The jobs take only the values that these functions give. All of them throw ArgumentError.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/jobs/xsec/request.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid {

/// From a PDG code, a name such as "w-" or "photon", or "lepton", which gives own_lepton. A code or
/// a name with a helicity, as "-24:0" or "w-:0", gives that state.
int parse_parton(std::string_view text);
/// From "PLUS,MINUS", or "minus=...,plus=...".
PerBeam<int> parse_partons(std::string_view text);

/// From a number in GeV, or "shat".
void parse_mu(std::string_view text, xsec::Request& request);

/// Each beam's relative spread, from "0.001", "0.1%" or "PLUS,MINUS".
PerBeam<double> parse_widths(std::string_view text);
/// From such widths, or from the spread of √s with its unit, as "4.1MeV".
void parse_spread(std::string_view text, xsec::Request& request);

/// In GeV, from "0.0041" or "4.1MeV".
double parse_energy(std::string_view text, const char* parameter);

/// The size of a variation, from "0.05" or "5%".
double parse_size(std::string_view text);
/// `source` is "scale", "spread", "loss" or "emission".
void set_size(VariationSizes& sizes, std::string_view source, double size);

/// An option that says how to read a table of σ.
struct TableOption {
  const char* name;
  const char* placeholder;
  std::string TableOptions::*value;
  /// Empty if the option takes any text.
  std::vector<std::string> choices;
  const char* help;
};

std::vector<TableOption> table_options();

}  // namespace beamgrid
