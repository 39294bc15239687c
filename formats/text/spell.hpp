// How a message names a job's parameter. The job gives the name, and the front end spells it: the
// command as a flag, Python as a keyword. The result is plain text, so a user's own words in the
// same message are never taken for a parameter.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace beamgrid::spell {

/// A parameter, such as "min_mass", and a value for it. A switch that is turned on has no value.
struct Setting {
  std::string name;
  std::string value = {};
};

/// The parameter itself, as in "give min_mass".
std::string parameter(std::string_view name);

/// The parameter with a value, as in "give min_mass = 240", or a switch that is turned on.
std::string setting(std::string name, std::string value = {});

/// Several that are given together.
std::string settings(const std::vector<Setting>& list);

/// A call of a job, such as "build", with the quotation marks that it needs in a sentence.
std::string job(std::string_view name, const std::vector<Setting>& list = {});

struct FrontEnd {
  std::string (*parameter)(std::string_view name);
  std::string (*settings)(const std::vector<Setting>& list);
  std::string (*job)(std::string_view name, const std::vector<Setting>& list);
};

/// A front end calls this once, before its first job. Without it, names are spelt as in C++.
void as(const FrontEnd& front_end);

}  // namespace beamgrid::spell
