#include "formats/tables/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <regex>

#include "beamgrid/error.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/text_input.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t longest_header = 20'000;

constexpr std::pair<std::string_view, double> areas[] = {
    {"barn", 1e12}, {"mb", 1e9},  {"ub", 1e6},  {"nb", 1e3},    {"pb", 1},
    {"fb", 1e-3},   {"ab", 1e-6}, {"zb", 1e-9}, {"cm^2", 1e36}, {"GeV^-2", 3.893793721e8}};

bool is_unit(std::string_view word) {
  return energy_unit(word) || !area_unit(word).empty();
}

// Bytes B2 and B5 alone are ² and µ in Latin-1.
std::string spelt_out(std::string_view written) {
  constexpr std::pair<std::string_view, std::string_view> spellings[] = {
      {"√", " sqrt "},   {"σ", " sigma "},  {"²", "^2"},
      {"µ", "mu"},       {"μ", "mu"},       {"ŝ", "s"},
      {"−", "-"},        {"\xC2\xA0", " "}, {"\xB2", "^2"},
      {"\xB5", "mu"},    {"**", "^"},       {"\\mathrm", " "},
      {"\\textrm", " "}, {"\\text", " "},   {"\\rm", " "},
      {"\\hat", " "},    {"$", ""},         {"^{", "^"},
      {"}^", "^"},       {"\\mu b", "mub"}, {"1/gev^2", "gev^-2"}};
  std::string text = lower_case(written);
  for (const auto& [from, to] : spellings) replace_all(text, from, to);
  return text;
}

// "ecmgev", "125gev" and "xsecpb" are two words each, and "Ge V" is one.
void add_word(std::vector<std::string>& words, const std::string& word) {
  if (word.starts_with('v') && !words.empty() && words.back() != "e" &&
      energy_unit(words.back() + word)) {
    words.back() += word;
    return;
  }
  for (std::size_t cut = 1; cut + 1 < word.size() && word.size() < 40 && !is_unit(word); ++cut) {
    const std::string head = word.substr(0, cut);
    const std::string tail = word.substr(cut);
    const bool energy = energy_unit(tail) && !tail.starts_with("ev");
    if (energy || (is_unit(tail) && (is_number(head) || is_one_of(head, "sigma xsec xs cross")))) {
      words.insert(words.end(), {head, tail});
      return;
    }
  }
  if (!word.empty()) words.push_back(word);
}

// Without the "1:", "1." or "[1]" that numbers a column.
std::string_view unnumbered(std::string_view token) {
  const std::size_t start = token.starts_with('(') || token.starts_with('[') ? 1 : 0;
  const std::size_t end = token.find_first_not_of("0123456789", start);
  if (end == start || end == npos || std::string_view(":.)]").find(token[end]) == npos)
    return token;
  return end + 1 < token.size() && is_digit(token[end + 1]) ? token
                                                            : trimmed(token.substr(end + 1));
}

// In a header separated by blanks: whether a token, such as a unit, continues the previous label.
bool continues(const std::string& label, std::string_view token) {
  const auto count = [&](char c) { return std::count(label.begin(), label.end(), c); };
  if (count('(') > count(')') || count('[') > count(']') || count('$') % 2 == 1) return true;
  if (label.ends_with('/') || std::string_view("([/").find(token.front()) != npos) return true;
  const std::vector<std::string> before = words_of(label);
  const std::vector<std::string> words = words_of(token);
  if (words.empty() || before.empty()) return words.empty();
  if (is_unit(words.front()) || is_one_of(words.front(), "in low high") || before.back() == "in")
    return true;
  return is_one_of(before.back() + '_' + words.front(),
                   "cross_section cross_sections beam_energy cm_energy cms_energy collision_energy "
                   "sqrt_s root_s centre_of center_of of_mass mass_energy");
}

Fields between_double_blanks(std::string_view line) {
  Fields fields;
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(fields.back().size()))) {
    fields.push_back(line.substr(0, line.find("  ")));
  }
  return fields;
}

std::string_view uncommented(std::string_view line) {
  line = trimmed(line);
  line.remove_prefix(std::min(line.find_first_not_of("#!%/ \t"), line.size()));
  const std::size_t colon = line.find_first_of(":=");
  const bool introduced = colon != npos && is_one_of(lower_case(trimmed(line.substr(0, colon))),
                                                     "columns cols fields format units");
  return introduced ? line.substr(colon + 1) : line;
}

// Takes the units from a row of units under the names, such as "GeV pb" or "-,GeV".
void add_units(Header& header, const std::string& line) {
  Fields fields;
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    split_fields(uncommented(line), separator, fields);
    std::vector<Label> units;
    for (const std::string_view field : fields) units.emplace_back(fmt::format("[{}]", field));
    const bool bare = std::all_of(units.begin(), units.end(), [](const Label& unit) {
      return unit.name.empty() && !(unit.energy && !unit.area.empty());
    });
    if (!bare || units.size() > header.labels.size() ||
        (separator == ' ' ? units.size() != header.labels.size() : line.find(separator) == npos))
      continue;
    for (std::size_t k = 0; k < units.size(); ++k) header.labels[k].take_unit(units[k]);
    header.lines.push_back(line);
    return;
  }
}

// A header that has one comment line for each column: "# column 1: beam energy [GeV]".
Header listed_columns(const TableLayout& table) {
  Header header;
  for (const std::string& line : table.preamble()) {
    const std::string number = std::to_string(header.labels.size() + 1);
    const std::string_view text = uncommented(line);
    const std::size_t end = text.find_first_of(":=.)");
    if (end == npos ||
        !is_one_of(Label(text.substr(0, end)).name, fmt::format("{0} col{0} column{0}", number)))
      continue;
    header.labels.emplace_back(trimmed(text.substr(end + 1)));
    header.lines.push_back(line);
  }
  return header.labels.size() > 1 && header.labels.size() <= table.columns() ? header : Header{};
}

// The nearest line first. Only a line that is no comment may have more labels than the rows have
// fields.
std::vector<Header> labellings_above(const TableLayout& table) {
  std::vector<Header> headers;
  for (auto line = table.preamble().rbegin(); line != table.preamble().rend(); ++line) {
    const bool may_be_longer = !is_comment(*line) && table.width() > table.columns();
    for (Header& header : labellings_of(*line)) {
      if (header.labels.size() <= table.columns() || may_be_longer)
        headers.push_back(std::move(header));
    }
  }
  return headers;
}

}  // namespace

double EnergyUnit::to_gev(double value) const {
  const double factor = std::pow(10.0, std::abs(exponent) * (squared ? 2 : 1));
  return exponent < 0 ? value / factor : value * factor;
}

std::optional<EnergyUnit> energy_unit(std::string_view word) {
  if (word.size() > 5) return std::nullopt;
  for (EnergyUnit unit : {EnergyUnit{"eV", -9}, {"keV", -6}, {"MeV", -3}, {"GeV", 0}, {"TeV", 3}}) {
    const std::string name = lower_case(unit.name);
    unit.squared = word == name + "^2" || word == name + '2';
    if (unit.squared || word == name) return unit;
  }
  return std::nullopt;
}

std::string area_unit(std::string_view word) {
  if (word == "mub") return "ub";
  for (const auto& [name, size] : areas) {
    if (word == lower_case(name)) return std::string(name);
  }
  // "picobarn" and "fbarn"
  const bool prefixed = (word.ends_with("barn") || word.ends_with("barns")) && word.size() > 4;
  if (!prefixed) return "";
  return word.starts_with("micro") || word.starts_with("mu")
             ? "ub"
             : area_unit(std::string{word.front(), 'b'});
}

std::string area_of_size(double picobarns) {
  const auto same = [&](const auto& area) { return std::abs(area.second / picobarns - 1) < 1e-9; };
  const auto* found = std::ranges::find_if(areas, same);
  return found == std::end(areas) ? "" : std::string(found->first);
}

double picobarns(std::string_view unit) {
  for (const auto& [name, size] : areas) {
    if (name == unit) return size;
  }
  throw ArgumentError(fmt::format("'{}' is no unit of a cross section", unit));
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  std::string word;
  for (const char c : spelt_out(text) + ' ') {
    const bool letter = (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80;
    if (letter || is_digit(c) || c == '^' || c == '%' || (c == '-' && word.ends_with('^'))) {
      word += c;
    } else {
      add_word(words, word);
      word.clear();
    }
  }
  return words;
}

bool is_one_of(std::string_view word, std::string_view list) {
  for (std::size_t at = 0; !word.empty() && (at = list.find(word, at)) != npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

bool is_number(std::string_view word) {
  return !word.empty() && is_digit(word.front()) && word.find_first_not_of("0123456789e^-") == npos;
}

Label::Label(std::string_view written) : text(written) {
  std::string rest = spelt_out(written);
  if (rest.size() < 200 && rest.find_first_of("0123456789") != npos) {
    static const std::regex factor_of_unit(
        R"(([\[(/]|in ) *(?:10\^\(?([-+]?\d+)[)}]?|([\d.]+(?:e[-+]?\d+)?)) *[x*]? *([a-z][-a-z2^]*)[\]) ]*$)");
    static const std::regex loose_factor(
        R"(10\^|\de[-+]?\d|([x*/]|×) ?10+\b|[\[(] ?(10+|0\.0*1)\b|)"
        R"(^[\d.]+ ?(\*|×)|(sigma|xsec) *(\*|×|/) ?\d)");
    std::smatch found;
    if (std::regex_search(rest, found, factor_of_unit) && !area_unit(found.str(4)).empty()) {
      area_factor = parse_number(found[2].matched ? "1e" + found.str(2) : found.str(3)).value_or(0);
      rest = found.prefix().str() + ' ' + found.str(4);
    }
    scaled = !(area_factor > 1e-99 && area_factor < 1e99) || std::regex_search(rest, loose_factor);
  }
  for (const std::string& word : words_of(rest)) {
    // In "125 GeV" the unit is not the column's. In "sigma_0 [nb]" it is.
    const bool valued = !words.empty() && is_number(words.back()) && words.back().size() > 1;
    if (!valued && energy_unit(word)) {
      energy = energy_unit(word);
    } else if (!valued && is_unit(word)) {
      area = area_unit(word);
    } else if (word != "in" && !(energy && is_one_of(word, "c c^2 c2"))) {
      words.push_back(word);
      name += word;
    }
  }
  std::erase(name, '^');
}

void Label::take_unit(const Label& other) {
  if (!energy) energy = other.energy;
  if (!area.empty()) return;
  area = other.area;
  area_factor = other.area_factor;
}

std::vector<Header> labellings_of(std::string_view line) {
  // HEPData's notes look like rows.
  if (line.size() > longest_header || trimmed(line).starts_with("#:")) return {};
  const std::string whole(line);
  line = uncommented(line);
  std::vector<Fields> splits;
  for (const char separator : {'\t', ';', ',', '|', ' '})
    split_fields(line, separator, splits.emplace_back());
  std::vector<std::string> glued;
  for (const std::string_view field : splits.back()) {
    const std::string_view token = unnumbered(field);
    if (token.empty()) continue;
    if (glued.empty() || !continues(glued.back(), token)) {
      glued.emplace_back(token);
    } else {
      glued.back().append(" ").append(token);
    }
  }
  splits.insert(splits.end() - 1,
                {Fields(glued.begin(), glued.end()), between_double_blanks(line)});

  std::vector<Header> labellings;
  for (const Fields& fields : splits) {
    std::vector<Label> labels;
    for (const std::string_view field : fields) labels.emplace_back(unnumbered(field));
    const auto prose = [](const Label& label) {
      const auto of_sentence = [](const std::string& word) {
        return is_one_of(word, "is are vs versus against where");
      };
      return label.text.ends_with('=') || label.text.ends_with(':') ||
             label.text.find("->") != npos || label.text.find("→") != npos ||
             is_one_of(label.name, "of for at and the from with scan curve table dependence") ||
             std::any_of(label.words.begin(), label.words.end(), of_sentence);
    };
    const bool literal = &fields == &splits.back() || std::ranges::any_of(labels, prose);
    if (labels.size() > 1) labellings.push_back({std::move(labels), {whole}, literal});
  }
  return labellings;
}

std::vector<Header> header_candidates(const TableLayout& table) {
  std::vector<Header> headers = labellings_above(table);
  std::erase_if(headers,
                [&](const Header& header) { return header.labels.size() < table.columns(); });
  return headers;
}

Header find_header(const TableLayout& table, const std::function<int(const Header&)>& score) {
  Header best = listed_columns(table);
  // At equal scores, labels that fit the rows exactly come first, and literal ones last.
  int best_rank = 3 * score(best);
  if (best_rank == 0) best = {};
  for (Header& header : labellings_above(table)) {
    const int points = score(header);
    const int rank = 3 * points - (header.literal                            ? 2
                                   : header.labels.size() == table.columns() ? 0
                                                                             : 1);
    // A header may leave the columns of errors unnamed.
    if (rank <= best_rank ||
        (header.labels.size() < table.columns() && (points < 2 || header.literal)))
      continue;
    best = std::move(header);
    best_rank = rank;
  }
  if (best.labels.empty()) return best;
  best.partial = best.lines.size() == 1 && best.labels.size() < table.columns();
  if (best.partial) best.labels.resize(2);
  best.labels.resize(table.width());
  const std::vector<std::string>& lines = table.preamble();
  if (best.lines.size() > 1) return best;
  for (auto below = std::find(lines.rbegin(), lines.rend(), best.lines.front()).base();
       below != lines.end(); ++below)
    add_units(best, *below);
  return best;
}

// A unit counts if only linking words part it from one of the `subjects`, or from the line's start.
StatedUnit stated_unit(std::span<const std::string> comments, const Header& header,
                       std::string_view subjects, const std::string& file) {
  constexpr std::string_view linking =
      "in is are given the of all values numbers unit units and both column columns col first "
      "label x y 1 cross section sections sigma sigmas xsec note";
  StatedUnit stated;
  for (const std::string& line : comments) {
    if (std::count(header.lines.begin(), header.lines.end(), line) > 0) continue;
    const std::vector<std::string> words = words_of(line);
    bool on_subject = true;
    for (std::size_t k = 0; k < words.size(); ++k) {
      const std::string previous = k > 0 ? words[k - 1] : "";
      const std::optional<EnergyUnit> unit = energy_unit(words[k]);
      if (!unit) {
        on_subject = is_one_of(words[k], subjects) || is_one_of(previous + words[k], subjects) ||
                     (on_subject && (is_one_of(words[k], linking) || is_unit(words[k])));
      } else if (is_number(previous) || (k + 2 == words.size() && is_number(words[k + 1]))) {
        on_subject = false;
      } else if (!on_subject) {
        if (unit->exponent != 0) stated.doubt = line;
      } else if (stated.unit && stated.unit != unit) {
        throw FileError(
            fmt::format("{}: its comments give two units of energy, the second in {}. Put the unit "
                        "into the header, as [GeV]",
                        file, excerpt(line)));
      } else {
        stated.unit = unit;
      }
    }
  }
  return stated;
}

}  // namespace beamgrid
