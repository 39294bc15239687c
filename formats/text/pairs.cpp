#include "formats/text/pairs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/text_input.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {
namespace {

[[noreturn]] void refuse_pair(std::string_view text, std::string_view parameter,
                              const std::string& cause) {
  throw ArgumentError(
      fmt::format("{} is {}, {}", spell::parameter(parameter), excerpt(text), cause));
}

}  // namespace

PerBeam<std::string> split_pair(std::string_view text, std::string_view parameter, Beam first) {
  const std::size_t comma = text.find(',');
  PerBeam<std::string> words;
  words[first] = trimmed(text.substr(0, comma));
  words[other(first)] = comma == npos ? words[first] : trimmed(text.substr(comma + 1));
  const auto refuse = [&] {
    refuse_pair(text, parameter,
                fmt::format("and must be one value for both beams, or {}, or minus=...,plus=...",
                            first == Beam::plus ? "PLUS,MINUS" : "MINUS,PLUS"));
  };
  if (std::ranges::count(text, ',') > 1) refuse();
  if (text.find('=') == npos) return words;
  PerBeam<std::string> named;
  for (const std::string_view word :
       {std::string_view(words.plus), std::string_view(words.minus)}) {
    const std::size_t equals = word.find('=');
    const std::string beam = lower_case(trimmed(word.substr(0, equals)));
    if (equals == npos || (beam != "plus" && beam != "minus")) refuse();
    (beam == "plus" ? named.plus : named.minus) = trimmed(word.substr(equals + 1));
  }
  if (named.plus.empty() || named.minus.empty()) refuse();
  return named;
}

PerBeam<double> parse_pair(std::string_view text, std::string_view parameter, Beam first,
                           double low, double high) {
  const PerBeam<std::string> words = split_pair(text, parameter, first);
  PerBeam<double> values;
  for (const Beam beam : both_beams) {
    const std::string_view word = words[beam];
    const bool percent = word.ends_with('%');
    values[beam] =
        parse_number(trimmed(word.substr(0, word.size() - (percent ? 1 : 0)))).value_or(NAN) /
        (percent ? 100 : 1);
  }
  const bool in_order = text.find(',') != npos && text.find('=') == npos;
  const std::string& second = words[other(first)];
  const bool whole = second.find_first_not_of("0123456789%") == npos;
  if (in_order && whole && values[other(first)] > 0 &&
      (words[first] == "0" || second.starts_with('0'))) {
    refuse_pair(text, parameter,
                "which may be one number with a decimal comma. Write that with a point, or two "
                "numbers as minus=...,plus=...");
  }
  // In "0.15,0.19%", the per cent sign is probably meant for both numbers.
  const Beam marked = words.plus.ends_with('%') ? Beam::plus : Beam::minus;
  if (in_order && words.plus.ends_with('%') != words.minus.ends_with('%') && values[marked] > 0 &&
      values[other(marked)] > 10 * values[marked]) {
    refuse_pair(text, parameter,
                "whose % may be meant for both numbers. Write it after each, or after neither");
  }
  for (const Beam beam : both_beams) {
    if (values[beam] >= low && values[beam] <= high) continue;
    refuse_pair(
        text, parameter,
        fmt::format("and {} is not a number from {:g} to {:g}", excerpt(words[beam]), low, high));
  }
  return values;
}

std::optional<std::string> pair_reading(std::string_view parameter, PerBeam<double> values) {
  if (values.plus == values.minus) return std::nullopt;
  return fmt::format("{} is read as minus={:.9g},plus={:.9g}", spell::parameter(parameter),
                     values.minus, values.plus);
}

}  // namespace beamgrid
