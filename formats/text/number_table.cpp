#include "formats/text/number_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "beamgrid/error.hpp"

namespace beamgrid {
namespace {

constexpr std::uint64_t quiet_nan = 0x7FF8'0000'0000'0000;
constexpr std::size_t max_problem_bytes = 1 << 26;

}  // namespace

NumberTable::NumberTable(LineReader lines, std::optional<char> separator) {
  TableReader reader(std::move(lines), separator);
  TableLayout::operator=(reader);
  // Cells fall back on this first reason once `problems_` is full, as a column of text can make it.
  problems_ = std::string("the field is not a number") + '\0';
  std::string problem;
  while (reader.next()) {
    if (cells_.size() + std::max<std::size_t>(width_, 1) > max_cells || rows() >= max_cells) {
      throw FileError(fmt::format("{} has more than the limit of {} cells", name_, max_cells));
    }
    lines_.push_back(reader.line());
    const Fields& fields = reader.fields();
    for (std::size_t i = 0; i < width_; ++i) {
      cells_.push_back(reader.parse(i < fields.size() ? fields[i] : "", &problem));
      if (!std::isnan(cells_.back())) continue;
      const bool full = problems_.size() > max_problem_bytes;
      cells_.back() = std::bit_cast<double>(quiet_nan | (full ? 0 : problems_.size()));
      if (!full) problems_ += problem + '\0';
    }
  }
}

double NumberTable::number(std::size_t row, std::size_t column) const {
  if (column >= width_) {
    throw FileError(fmt::format("{}: there is no column {}", place(row), column + 1));
  }
  const double value = cells_.at(row * width_ + column);
  if (!std::isnan(value)) return value;
  throw FileError(fmt::format("{}: column {}: {}", place(row), column + 1, problem_of(value)));
}

// A cell's stored reason starts with the cell's text, in quotes.
std::string_view NumberTable::word(std::size_t row, std::size_t column) const {
  const double value = column < width_ ? cells_.at(row * width_ + column) : 0;
  const std::string_view problem = std::isnan(value) ? problem_of(value) : "";
  return problem.starts_with('\'') ? problem.substr(1, problem.find('\'', 1) - 1) : "";
}

std::string_view NumberTable::problem_of(double cell) const {
  return &problems_[std::bit_cast<std::uint64_t>(cell) & ~quiet_nan];
}

std::string NumberTable::place(std::size_t row) const {
  return fmt::format("{}:{}", name_, lines_.at(row));
}

}  // namespace beamgrid
