// The words by which tables of a cross section name their columns.
#pragma once

#include "formats/tables/labels.hpp"

namespace beamgrid {

/// What a label calls an energy, from the plainest to the vaguest.
enum class EnergyName { sqrt_s, s, beam, beam_1, beam_2, abscissa, vague, nothing };

EnergyName energy_named(const Label& label);
bool is_energy(const Label& label);
bool is_sigma(const Label& label);
/// σ over that of a point-like pair of muons.
bool is_r_ratio(const Label& label);
bool names_energy_and_sigma(std::span<const Label> labels);
/// "lr" for a label such as "sigma_LR", or "".
std::string helicity_pair_of(const Label& label);

/// Whether one of its words is in a list that blanks divide.
bool has_word(const Label& label, std::string_view list);
/// Whether a user's name for a column means this one.
bool is_called(const Label& label, const std::string& name);

/// Whether a comment names such an energy, unless it gives its value or speaks of its spread.
bool mentions(const std::vector<std::string>& notes, std::string_view names);
/// The one unit that comments give σ, as in "cross sections in fb", if there is one.
Label stated_area(const std::vector<std::string>& notes);

}  // namespace beamgrid
