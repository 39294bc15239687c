// The words by which tables of a cross section name their columns.
#pragma once

#include "formats/tables/labels.hpp"

namespace beamgrid {

/// What a label calls an energy, from the plainest to the vaguest.
enum class EnergyName { sqrt_s, s, beam, beam_1, beam_2, abscissa, vague, nothing };

EnergyName energy_named(const Label& label);
bool is_energy(const Label& label);
bool is_sigma(const Label& label);
/// R is σ divided by the point-like cross section of e+e- → μ+μ-.
bool is_r_ratio(const Label& label);
bool names_energy_and_sigma(std::span<const Label> labels);
/// "lr" for a label such as "sigma_LR", or "".
std::string helicity_pair_of(const Label& label);

/// Whether one of the label's words is in `list`, whose words are separated by blanks.
bool has_word(const Label& label, std::string_view list);
/// Whether `name`, as a user gives it in an option, means this label.
bool is_called(const Label& label, const std::string& name);

/// Whether a comment has one of the `names`, other than before a number or the word "spread".
bool mentions(const std::vector<std::string>& notes, std::string_view names);
/// The one unit that comments give σ, as in "cross sections in fb", if there is one.
Label stated_area(const std::vector<std::string>& notes);

}  // namespace beamgrid
