#include "formats/text/safe_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace beamgrid {
namespace {

constexpr char32_t replacement = 0xFFFD;

struct Character {
  char32_t code = replacement;
  /// 0 where the bytes are not UTF-8.
  std::size_t length = 0;
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return {lead, 1};
  if (length == 1 || length > 4 || text.size() < length) return {};

  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < smallest[length] || surrogate || code > 0x10FFFF) return {};
  return {code, length};
}

/// Removes the first character from `text`, or the first byte if that is not UTF-8.
char32_t take_character(std::string_view& text) {
  const Character first = first_character(text);
  text.remove_prefix(std::max<std::size_t>(first.length, 1));
  return first.code;
}

bool breaks_line(char32_t c) {
  return (c >= '\t' && c <= '\r') || c == 0x85 || c == 0x2028 || c == 0x2029;
}

bool is_printable(char32_t c) {
  const bool control = c < 0x20 || (c >= 0x7F && c < 0xA0);
  const bool reorders = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
  const bool no_character = c == 0xFEFF || c == 0xFFFE || c == 0xFFFF;
  return !control && !reorders && !no_character && !breaks_line(c);
}

char32_t shown_as(char32_t c) {
  if (breaks_line(c)) return ' ';
  return is_printable(c) ? c : replacement;
}

std::string code_of(char32_t c) {
  return fmt::format("\\u{:04x}", static_cast<std::uint32_t>(c));
}

/// Puts a blank into "/*", "*/" and the "??" of a trigraph. A backslash, which could join two
/// lines, becomes its full-width form.
std::string defused(std::string_view line) {
  std::u32string safe;
  for (const char32_t c : printable_characters(line)) {
    const char32_t last = safe.empty() ? U' ' : safe.back();
    if ((last == '/' && c == '*') || (last == '*' && c == '/') || (last == '?' && c == '?')) {
      safe += ' ';
    }
    safe += c == '\\' ? U'＼' : c;
  }
  return to_utf8(safe);
}

/// How many bytes go on the next line: whole words if possible, and always whole characters.
std::size_t next_break(std::string_view text, std::size_t room) {
  if (text.size() <= room) return text.size();
  const std::size_t blank = text.rfind(' ', room);
  if (blank != std::string_view::npos && blank > 0) return blank;
  while ((text[room] & 0xC0) == 0x80) --room;
  return room;
}

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

}  // namespace

std::size_t utf8_length(std::string_view text) {
  return text.empty() ? 0 : first_character(text).length;
}

std::u32string printable_characters(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) characters += shown_as(take_character(text));
  return characters;
}

std::string to_utf8(std::u32string_view characters) {
  std::string text;
  for (const char32_t c : characters) {
    const int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    const unsigned lead = more == 0 ? 0 : 0xFF80U >> more;
    text += static_cast<char>(lead | c >> 6 * more);
    for (int k = more; k-- > 0;) text += static_cast<char>(0x80 | (c >> 6 * k & 0x3F));
  }
  return text;
}

std::string comment(std::string_view prefix, std::string_view text) {
  std::string lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    const std::string paragraph = defused(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    std::string_view rest = paragraph;
    do {
      const std::size_t length = next_break(rest, 72 - prefix.size());
      lines.append(prefix).append(rest.substr(0, length));
      lines.erase(lines.find_last_not_of(' ') + 1) += '\n';
      rest.remove_prefix(std::min(rest.find_first_not_of(' ', length), rest.size()));
    } while (!rest.empty());
  }
  return lines;
}

std::string for_terminal(std::string_view text) {
  const auto plain = [](char c) { return (c >= ' ' && c <= '~') || c == '\n' || c == '\t'; };
  std::string shown;
  while (true) {
    const auto run = std::find_if_not(text.begin(), text.end(), plain) - text.begin();
    shown += text.substr(0, run);
    text.remove_prefix(run);
    if (text.empty()) return shown;
    const auto [code, length] = first_character(text);
    if (length > 1) {
      shown += is_printable(code) ? std::string(text.substr(0, length)) : code_of(code);
    } else if (!text.starts_with("\r\n")) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    }
    take_character(text);
  }
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const char32_t c = take_character(text);
    if (c == '"' || c == '\\' || c == '\n') {
      quoted += {'\\', c == '\n' ? 'n' : static_cast<char>(c)};
    } else {
      quoted += is_printable(c) ? to_utf8({&c, 1}) : code_of(c);
    }
  }
  return quoted + '"';
}

std::string yaml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char32_t c : printable_characters(text)) {
    if (c > 0xFFFF) {
      quoted += fmt::format("\\U{:08x}", static_cast<std::uint32_t>(c));
    } else if (c >= 0x80 || c == '"' || c == '\\') {
      quoted += code_of(c);
    } else {
      quoted += static_cast<char>(c);
    }
  }
  return quoted + '"';
}

std::string identifier(std::string_view text) {
  std::string name;
  for (const char c : text) {
    if (is_letter(c) || (c >= '0' && c <= '9')) {
      name += c;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.empty() || !is_letter(name.front())) name.insert(0, "grid_");
  name.resize(std::min<std::size_t>(name.size(), 40));
  return name.erase(name.find_last_not_of('_') + 1);
}

std::string fill_in(std::string_view pattern, const std::map<std::string, std::string>& values) {
  std::string text;
  for (std::size_t open = 0; (open = pattern.find('@')) != std::string_view::npos;) {
    const std::size_t close = pattern.find('@', open + 1);
    text += pattern.substr(0, open);
    text += values.at(std::string(pattern.substr(open + 1, close - open - 1)));
    pattern.remove_prefix(close + 1);
  }
  return text.append(pattern);
}

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char c : text)
    escaped += c == '<'   ? "&lt;"
               : c == '>' ? "&gt;"
               : c == '&' ? "&amp;"
               : c == '"' ? "&quot;"
                          : std::string(1, c);
  return escaped;
}

}  // namespace beamgrid
