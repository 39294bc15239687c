#include "formats/text/fields.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>

namespace beamgrid {
namespace {

constexpr std::size_t longest_number = 400;
constexpr std::string_view wide_blanks[] = {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B",
                                            "\xEF\xBB\xBF"};

/// Ctrl-Z ends files from DOS.
bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\f' || c == '\x1A';
}

/// The length of the blank that starts the text, or that ends it, or else 0.
std::size_t blank_length(std::string_view text, bool at_end = false) {
  const char outer = at_end ? text.back() : text.front();
  if (static_cast<unsigned char>(outer) < 0x80) return is_blank(outer) ? 1 : 0;
  for (const std::string_view blank : wide_blanks) {
    if (at_end ? text.ends_with(blank) : text.starts_with(blank)) return blank.size();
  }
  return 0;
}

/// The first separator outside double quotes, or the end.
std::size_t field_end(std::string_view text, char separator) {
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') quoted = !quoted;
    if (quoted) continue;
    if (separator == ' ' ? blank_length(text.substr(i)) > 0 : text[i] == separator) return i;
  }
  return text.size();
}

std::string_view unquoted(std::string_view field) {
  const bool quoted = field.size() >= 2 && field.front() == field.back() &&
                      (field.front() == '"' || field.front() == '\'');
  return quoted ? trimmed(field.substr(1, field.size() - 2)) : field;
}

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = fast_float::from_chars(text.data(), end, value);
  if (stop != end || error == std::errc::invalid_argument) return std::nullopt;
  if (error == std::errc()) return value;
  const bool tiny = text.find('-', 1) != npos;
  return std::copysign(tiny ? 0.0 : HUGE_VAL, text.front() == '-' ? -1.0 : 1.0);
}

/// Whether the text is a whole number with `mark` between its thousands, as "1,500".
bool is_grouped(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0') return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text.size() - i) % 4 == 0 ? text[i] != mark : !is_digit(text[i])) return false;
  }
  return true;
}

/// "1 500,25" becomes "1500,25". Any other field stays as it is.
std::string without_grouping_blanks(std::string_view field) {
  std::string text(field);
  for (const std::string_view blank : wide_blanks) replace_all(text, blank, " ");
  if (!is_grouped(std::string_view(text).substr(0, text.find_first_of(",.")), ' ')) return text;
  std::erase(text, ' ');
  return text;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && blank_length(text) > 0) text.remove_prefix(blank_length(text));
  while (!text.empty() && blank_length(text, true) > 0)
    text.remove_suffix(blank_length(text, true));
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

bool is_comment(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('"')) text.remove_prefix(1);
  // "#N/A" and "#DIV/0!" are what a spreadsheet leaves of a number.
  for (const std::string_view error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"}) {
    if (text.starts_with(error)) return false;
  }
  return text.starts_with('#') || text.starts_with('!') || text.starts_with('%') ||
         text.starts_with("//") || text.starts_with("```");
}

char separator_of(std::string_view line) {
  // The separator under which the largest share of the fields are numbers. The first wins a tie.
  char best = ' ';
  double best_share = -1;
  Fields fields;
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    split_fields(line, separator, fields);
    if (fields.size() < 2) continue;
    std::erase(fields, std::string_view());
    const auto is_number = [separator](std::string_view field) {
      return parse_local_number(field, separator).has_value();
    };
    const auto numbers =
        static_cast<double>(std::count_if(fields.begin(), fields.end(), is_number));
    double share = numbers / static_cast<double>(fields.size());
    // Blanks also stand inside the text fields of other tables.
    if (separator == ' ' && share < 1) share = share / 100 - 0.001;
    if (share > best_share) {
      best = separator;
      best_share = share;
    }
  }
  return best;
}

void split_fields(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  for (;;) {
    if (separator == ' ') line = trimmed(line);
    const std::size_t end = field_end(line, separator);
    fields.push_back(unquoted(trimmed(line.substr(0, end))));
    if (end == line.size()) break;
    line.remove_prefix(separator == ' ' ? end : end + 1);
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

std::optional<double> parse_number(std::string_view field) {
  if (field.empty() || field.size() > longest_number) return std::nullopt;
  if (const auto value = parse_plain(field)) return value;
  std::string text(field);
  for (const char* minus : {"−", "–"}) replace_all(text, minus, "-");
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  // Fortran drops the letter of an exponent that has three digits.
  const std::size_t sign = text.find_last_of("+-");
  if (sign != npos && sign + 4 == text.size() && text.find('.') < sign &&
      is_digit(text[sign - 1])) {
    text.insert(sign, 1, 'e');
  }
  return parse_plain(text);
}

std::optional<double> parse_local_number(std::string_view field, char separator) {
  if (const auto value = parse_number(field)) return value;
  if (field.size() > longest_number) return std::nullopt;
  if (separator == ';') return parse_local_number(without_grouping_blanks(field), ',');
  const std::size_t decimal = field.find_last_of(",.");
  if (decimal == npos) return std::nullopt;
  std::string whole(field.substr(0, decimal));
  const char group = field[decimal] == ',' ? '.' : ',';
  if (is_grouped(whole, group)) std::erase(whole, group);
  if (whole.empty() || decimal + 1 == field.size()) return std::nullopt;
  return parse_number(whole + '.' + std::string(field.substr(decimal + 1)));
}

void DecimalMarks::note(std::string_view number) {
  const std::size_t last = number.find_last_of(",.");
  if (last == npos || is_grouped(number, number[last])) return;
  const bool comma = number[last] == ',';
  (comma ? comma_ : point_).marks_decimals = true;
  if (number.find(comma ? '.' : ',') != npos) (comma ? point_ : comma_).groups = true;
}

std::optional<double> DecimalMarks::settled(std::string_view number, double value,
                                            char separator) const {
  const bool comma = is_grouped(number, ',');
  if (!comma && !is_grouped(number, '.')) return value;
  const Use& own = comma ? comma_ : point_;
  const Use& other = comma ? point_ : comma_;
  if (own.marks_decimals) return value;
  if (own.groups) return std::round(1000 * value);
  // With no sign either way, a point marks decimals, and so does a comma between semicolons.
  if (!other.marks_decimals && (!comma || separator == ';')) return value;
  return std::nullopt;
}

}  // namespace beamgrid
