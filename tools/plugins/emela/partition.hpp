// The FKS partition of MadGraph's real emissions among their Born terms.
#pragma once

#include <filesystem>
#include <string>

namespace beamgrid::emela {

/// MadGraph divides a real emission only among the Born terms of one `generate` or `add process`.
/// Born terms of two such commands each take all of it, and so differ in their list of its sectors.
/// Returns the PDG codes of such an emission, if its incoming particles are photons or `lepton`s of
/// either charge. Otherwise the text is empty.
std::string emission_counted_twice(const std::filesystem::path& subprocesses, int lepton);

}  // namespace beamgrid::emela
