// LHAPDF6 sets in the format lhagrid1: a set for each beam, and in it a member for each component.
//
// The positive beam is charge-conjugated, as generators expect of the set for an antiparticle. Some
// readers give 0 for every PDG code below -6.
#pragma once

#include <string>
#include <vector>

#include "tools/jobs/export/options.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {

struct LhapdfMember {
  std::vector<double> x;
  std::vector<double> mu;
  /// x φ: [x][μ][parton]
  std::vector<double> values;
};

/// NAME_plus or NAME_minus.
std::string lhapdf_set_name(const ExportOptions& options, Beam beam);

void write_lhapdf_member(const Metadata& metadata, const ExportOptions& options, Beam beam,
                         std::size_t component, const LhapdfMember& member, OutputFolder& folder);

/// Writes the set's info file, and removes the further members of an older export. `member` is any
/// of its members, and `losses` says in words what the set lacks.
void write_lhapdf_info(const Metadata& metadata, const ExportOptions& options, Beam beam,
                       const LhapdfMember& member, const std::string& losses, OutputFolder& folder);

}  // namespace beamgrid
