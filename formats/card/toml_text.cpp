#include "formats/card/toml_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text/safe_text.hpp"

namespace beamgrid::card {
namespace {

constexpr std::size_t line_width = 100;

std::string toml_array(const std::vector<std::string>& items) {
  std::string flat;
  for (const std::string& item : items) flat += (flat.empty() ? "" : ", ") + item;
  if (flat.size() < line_width - 20) return fmt::format("[{}]", flat);
  std::string out = "[";
  std::size_t column = line_width;
  for (const std::string& item : items) {
    if (column + item.size() + 2 > line_width) {
      out += "\n ";
      column = 1;
    }
    out += fmt::format(" {},", item);
    column += item.size() + 2;
  }
  return out + "\n]";
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string out = "\"";
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const auto lead = static_cast<unsigned char>(text.front());
    if (lead == '"' || lead == '\\') out += '\\';
    if (length == 0 || lead < 0x20 || lead == 0x7F) {
      out += fmt::format("\\u{:04X}", lead);
    } else {
      out += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out + '"';
}

std::string toml_strings(std::vector<std::string> items) {
  for (std::string& item : items) item = toml_string(item);
  return toml_array(items);
}

std::string toml_number(double value) {
  return fmt::format("{}", value);
}

std::string toml_numbers(const std::vector<double>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const double value : values) items.push_back(toml_number(value));
  return toml_array(items);
}

}  // namespace beamgrid::card
