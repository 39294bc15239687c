#include "formats/text/spell.hpp"

#include <utility>

namespace beamgrid::spell {
namespace {

std::string plain_parameter(std::string_view name) {
  return std::string(name);
}

std::string plain_settings(const std::vector<Setting>& list) {
  std::string text;
  for (const auto& [name, value] : list) {
    text.append(text.empty() ? "" : ", ").append(name).append(" = ");
    text.append(value.empty() ? "true" : value);
  }
  return text;
}

std::string plain_job(std::string_view name, const std::vector<Setting>& list) {
  return "`beamgrid " + std::string(name) + "`" +
         (list.empty() ? "" : " with " + plain_settings(list));
}

FrontEnd chosen{plain_parameter, plain_settings, plain_job};

}  // namespace

std::string parameter(std::string_view name) {
  return chosen.parameter(name);
}

std::string setting(std::string name, std::string value) {
  return chosen.settings({{std::move(name), std::move(value)}});
}

std::string settings(const std::vector<Setting>& list) {
  return chosen.settings(list);
}

std::string job(std::string_view name, const std::vector<Setting>& list) {
  return chosen.job(name, list);
}

void as(const FrontEnd& front_end) {
  chosen = front_end;
}

}  // namespace beamgrid::spell
