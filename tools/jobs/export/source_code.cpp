#include "tools/jobs/export/source_code.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace beamgrid {

std::string literal(double value, char exponent) {
  std::string text = fmt::format("{}", value);
  const std::size_t letter = text.find('e');
  if (letter == std::string::npos) return text + exponent + '0';
  text[letter] = exponent;
  return text;
}

std::string wrapped_list(std::span<const std::string> items, std::string_view prefix,
                         std::string_view suffix) {
  std::string lines;
  std::string line(prefix);
  for (const std::string& item : items) {
    if (line.size() > prefix.size() && line.size() + item.size() + 1 > 72) {
      lines.append(line).append(suffix) += '\n';
      line = prefix;
    }
    line += item;
    if (&item != &items.back()) line += ',';
  }
  return lines.append(line).append(suffix) += '\n';
}

void FortranArrays::add(std::string_view type, const std::string& name, std::size_t size,
                        std::size_t height, const std::function<std::string(std::size_t)>& value) {
  const std::size_t step = std::max<std::size_t>(height, 1);
  const std::size_t columns = size / step;
  declarations_ += fmt::format("      {} {}({}{})\n", type, name,
                               height > 0 ? fmt::format("{}, ", height) : "", columns);
  const std::string column =
      height > 0 ? fmt::format("({}(j, i), j = 1, {})", name, height) : name + "(i)";
  // A statement may have 255 continuation lines.
  const std::size_t chunk = std::max<std::size_t>(400 / step, 1);
  for (std::size_t first = 0; first < columns; first += chunk) {
    const std::size_t end = std::min(first + chunk, columns);
    std::vector<std::string> items;
    for (std::size_t k = first * step; k < end * step; ++k) items.push_back(value(k));
    data_ += fmt::format("      data ({}, i = {}, {}) /\n{}     &/\n", column, first + 1, end,
                         wrapped_list(items, "     &", ""));
  }
}

std::string horner(const std::vector<std::size_t>& rows, const Spelling& spelling) {
  std::string code;
  const auto statement = [&](const std::string& text) {
    code += spelling.start + text + spelling.end + '\n';
  };
  std::size_t next = std::accumulate(rows.begin(), rows.end(), std::size_t{0});
  for (std::size_t j = rows.size(); j-- > 0;) {
    statement("row = " + spelling.coefficient(--next));
    for (std::size_t i = 1; i < rows[j]; ++i) {
      statement("row = row*u + " + spelling.coefficient(--next));
    }
    statement(j + 1 == rows.size() ? "total = row" : "total = total*v + row");
  }
  return code;
}

}  // namespace beamgrid
