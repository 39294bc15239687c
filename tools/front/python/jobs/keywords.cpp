// How the jobs' messages spell a parameter: as a keyword of Python.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/tables/labels.hpp"
#include "formats/text/spell.hpp"
#include "tools/front/python/jobs/jobs.hpp"

namespace beamgrid::python {
namespace {

std::string keyword_of(std::string_view name) {
  return name == "size" ? "sizes" : std::string(name);
}

std::string literal_of(const std::string& value) {
  if (value.empty()) return "True";
  return value.find_first_not_of("0123456789.-+e") == std::string::npos ? value : '"' + value + '"';
}

// All the settings of a card go into one dictionary.
std::string keywords_of(const std::vector<spell::Setting>& list) {
  std::vector<std::string> keywords;
  std::vector<std::string> card;
  for (auto [name, value] : list) {
    std::erase(value, '\'');
    const std::size_t equals = value.find('=');
    if (name == "set") {
      card.push_back(
          fmt::format("\"{}\": {}", value.substr(0, equals), literal_of(value.substr(equals + 1))));
    } else {
      keywords.push_back(keyword_of(name) + '=' + literal_of(value));
    }
  }
  if (!card.empty()) keywords.push_back(fmt::format("set={{{}}}", fmt::join(card, ", ")));
  return fmt::format("{}", fmt::join(keywords, ", "));
}

// `job` may be followed by its grid.
std::string call_of(std::string_view job, const std::vector<spell::Setting>& list) {
  const std::string_view name = job.substr(0, job.find(' '));
  std::string arguments = keywords_of(list);
  if (!is_one_of(name, "build fit validate xsec"))
    return fmt::format("the program's job {}{}", name, list.empty() ? "" : " with " + arguments);
  if (name != job)
    arguments =
        fmt::format("\"{}\"{}{}", job.substr(name.size() + 1), list.empty() ? "" : ", ", arguments);
  return fmt::format("beamgrid.{}({})", name, arguments);
}

}  // namespace

void spell_as_keywords() {
  spell::as({keyword_of, keywords_of, call_of});
}

}  // namespace beamgrid::python
