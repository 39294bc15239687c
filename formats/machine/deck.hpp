// A GuineaPig deck, `acc.dat`, as the machine file that it stands for.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace beamgrid::guineapig {

bool is_deck(std::string_view text);

struct Translation {
  std::string machine_file;
  /// What the deck says, and a machine file can't.
  std::vector<std::string> warnings;
};

/// `accelerator` may be empty if the deck has only one. Throws FileError or ArgumentError.
Translation translate(std::string_view deck, const std::string& source,
                      const std::string& accelerator);

}  // namespace beamgrid::guineapig
