// Writes the JSON of the jobs' reports. The project never reads JSON.
#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

namespace beamgrid {

/// A JSON value, held as its text. Numbers keep round-trip digits, and NaN and infinity become
/// null.
class Json {
 public:
  using Members = std::vector<std::pair<std::string, Json>>;

  Json() = default;
  Json(bool value) : text_(value ? "true" : "false") {}
  Json(double value);
  template <std::integral Integer>
  Json(Integer value) : text_(std::to_string(value)) {}
  Json(const std::string& value);
  Json(const char* value) : Json(std::string(value)) {}

  static Json object(const Members& members);
  static Json array(const std::vector<Json>& items);
  template <class T>
  static Json array_of(const std::vector<T>& items) {
    return array(std::vector<Json>(items.begin(), items.end()));
  }

  const std::string& text() const { return text_; }

 private:
  static Json enclose(char open, const std::vector<std::string>& items, char close);

  std::string text_ = "null";
};

}  // namespace beamgrid
