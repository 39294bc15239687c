#include "formats/tables/certainty.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text/warnings.hpp"

namespace beamgrid {

std::span<const ExactNames> exact_names() {
  static constexpr ExactNames table[] = {
      {"√s", "sqrt_s sqrt_shat E_cm E_cms"},
      {"s", "s shat"},
      {"the energy of each beam", "E_beam beam_energy"},
      {"the energy of the first beam", "ebeam1 run_card#ebeam1"},
      {"the energy of the second beam", "ebeam2 run_card#ebeam2"},
      {"σ", "sigma sigma_born born sig xsec cross cross_section"},
      {"σ for a pair of helicities", "sigma_LL sigma_LR sigma_RL sigma_RR"},
      {"R", "R"},
      {"a node", "mass masses node nodes"},
  };
  return table;
}

bool is_exact(const Label& label, std::string_view meaning) {
  Fields names;
  for (const ExactNames& row : exact_names()) {
    if (row.meaning == meaning) split_fields(row.names, ' ', names);
  }
  return std::ranges::any_of(names,
                             [&](std::string_view name) { return Label(name).name == label.name; });
}

std::string shown_columns(const TableLayout& table, std::span<const Label> labels) {
  constexpr std::size_t most_shown = 20;
  std::string list;
  for (std::size_t k = 0; k < std::min(labels.size(), most_shown); ++k) {
    if (!labels[k].text.empty())
      list += fmt::format("{} {} {}", list.empty() ? "" : ",", k + 1, excerpt(labels[k].text));
  }
  const auto unnamed = [](const Label& label) { return label.text.empty(); };
  if (!list.empty() && !unnamed(labels.back())) return "The columns are" + list;
  return fmt::format("No header names all {} columns, and the first row is {}", table.columns(),
                     excerpt(table.first_row()));
}

void warn_of_guess(const TableLayout& table, std::span<const Label> labels,
                   const std::string& reading, const std::vector<spell::Setting>& confirmation) {
  warn(fmt::format(
      "{}: this reading is a guess: {}. {}. If it is right, confirm it with {}", table.name(),
      reading, shown_columns(table, labels),
      confirmation.empty()
          ? "a header that gives each column a name from the manual's list, and its unit"
          : spell::settings(confirmation)));
}

}  // namespace beamgrid
