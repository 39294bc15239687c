#include "formats/io/json.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/text/safe_text.hpp"

namespace beamgrid {

Json::Json(double value) : text_(std::isfinite(value) ? fmt::format("{}", value) : "null") {}

Json::Json(const std::string& value) : text_(json_string(value)) {}

Json Json::object(const Members& members) {
  std::vector<std::string> items;
  items.reserve(members.size());
  for (const auto& [key, value] : members) items.push_back(Json(key).text_ + ": " + value.text_);
  return enclose('{', items, '}');
}

Json Json::array(const std::vector<Json>& items) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const Json& item : items) texts.push_back(item.text_);
  return enclose('[', texts, ']');
}

// A short array or object stands on one line. In a longer one, each item gets an indented line.
Json Json::enclose(char open, const std::vector<std::string>& items, char close) {
  constexpr std::size_t longest_line = 80;
  std::size_t length = 0;
  for (const std::string& item : items) length += item.size() + 2;
  const bool one_line = length <= longest_line;

  Json result;
  result.text_ = open;
  for (const std::string& item : items) {
    if (&item != items.data()) result.text_ += one_line ? ", " : ",";
    if (!one_line) result.text_ += "\n  ";
    for (const char c : item) {
      result.text_ += c;
      if (c == '\n') result.text_ += "  ";
    }
  }
  if (!one_line) result.text_ += '\n';
  result.text_ += close;
  return result;
}

}  // namespace beamgrid
