// CAIN's PRINT LUMINOSITY: blocks under titles that start with +++++, with energies in eV.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/beams/bins.hpp"
#include "formats/beams/event_columns.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid {
namespace {

struct CainBlock {
  std::string title;
  /// The bin edges of each of the two energies, in GeV.
  std::vector<std::vector<double>> edges{};
  std::vector<std::array<double, 3>> rows{};
};

std::vector<double> numbers_in(std::string line) {
  std::ranges::replace_if(
      line, [](char c) { return c == '[' || c == ']'; }, ' ');
  Fields fields;
  split_fields(line, ' ', fields);
  std::vector<double> numbers;
  for (const std::string_view field : fields) {
    if (const auto value = parse_number(field)) numbers.push_back(*value);
  }
  return numbers;
}

void add_cain_line(CainBlock& block, std::string_view line, const LineReader& lines) {
  const std::vector<double> numbers = numbers_in(std::string(line));
  const auto sound = [](double value) { return value >= 0 && value < 1e100; };
  const bool whole =
      numbers.size() >= 3 && std::all_of(numbers.begin(), numbers.begin() + 3, sound);
  if (line.find("Energy range") != npos) {
    if (!whole || numbers[1] <= numbers[0] || numbers[2] < 2 || numbers[2] > most_bins_an_axis) {
      throw FileError(fmt::format("{}: {} is no range with 2 to {} bins", lines.place(),
                                  excerpt(line), most_bins_an_axis));
    }
    std::vector<double>& edges = block.edges.emplace_back();
    for (int k = 0; k <= numbers[2]; ++k)
      edges.push_back(std::lerp(numbers[0], numbers[1], k / numbers[2]) / 1e9);
  } else if (is_digit(line.front())) {
    if (!whole)
      throw FileError(
          fmt::format("{}: {} is not two energies and a luminosity", lines.place(), excerpt(line)));
    block.rows.push_back({numbers[0] / 1e9, numbers[1] / 1e9, numbers[2]});
  }
}

BinnedLuminosity binned(const CainBlock& block, const std::string& file) {
  if (block.edges.size() != 2 ||
      block.rows.size() != (block.edges[0].size() - 1) * (block.edges[1].size() - 1)) {
    throw FileError(file + " is cut off or damaged: its table dL/dE1dE2 lacks a row for each bin");
  }
  const Beam first = block.title.find("(e+") == npos ? Beam::minus : Beam::plus;
  BinnedLuminosity table;
  // Where a range starts above 0, CAIN prints the centres of bins that start at 0.
  std::array<double, 2> offset{};
  for (const std::size_t axis : {0U, 1U}) {
    const std::vector<double>& edges = table.edges[axis == 0 ? first : other(first)] =
        block.edges[axis];
    const auto lowest =
        std::ranges::min(block.rows, {}, [axis](const auto& row) { return row[axis]; });
    offset[axis] = (edges[0] + edges[1]) / 2 - lowest[axis];
  }
  for (const auto& row : block.rows) {
    Event& bin = table.bins.emplace_back(Event{{}, row[2]});
    bin.energy[first] = row[0] + offset[0];
    bin.energy[other(first)] = row[1] + offset[1];
    table.total += row[2];
  }
  return table;
}

}  // namespace

bool is_cain(std::string_view head) {
  return head.find("+++++ dL/d") != npos && head.find("equal space") != npos;
}

BinnedLuminosity read_cain(LineReader lines) {
  std::vector<CainBlock> blocks;
  bool inside = false;
  while (const auto next = lines.next()) {
    const std::string_view line = trimmed(*next);
    if (line.starts_with("+++++")) {
      inside = line.find("dL/dE1dE2") != npos;
      if (inside) blocks.push_back({std::string(line)});
    } else if (inside && !line.empty()) {
      add_cain_line(blocks.back(), line, lines);
    }
  }
  if (blocks.empty()) refuse_spectrum_in_root_s(lines.name(), "CAIN printed no table dL/dE1dE2");
  if (const std::size_t count = blocks.size(); count > 1) {
    std::erase_if(blocks, [](const CainBlock& block) {
      return block.title.find("(e-e+)") == npos && block.title.find("(e+e-)") == npos;
    });
    if (blocks.size() != 1) {
      throw FileError(fmt::format(
          "{} holds {} tables dL/dE1dE2, {} of them of e-e+: give each in a file of its own",
          lines.name(), count, blocks.size()));
    }
    warn(fmt::format(
        "of the {} tables in {}, only that of e-e+ is read. Give each other in a file of its own, "
        "with eg, ge or gg in its name",
        count, lines.name()));
  }
  return binned(blocks.front(), lines.name());
}

}  // namespace beamgrid
