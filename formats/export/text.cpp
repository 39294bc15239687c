#include "formats/export/text.hpp"

#include <array>
#include <bit>

namespace beamgrid {
namespace {

constexpr char32_t replacement = 0xFFFD;

/// Removes the first character from `text`, or its first byte if that starts none.
char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  text.remove_prefix(1);
  if (length == 0) return lead;
  if (length == 1 || length > 4 || text.size() < length - 1) return replacement;

  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(0, length - 1)) {
    if ((byte & 0xC0) != 0x80) return replacement;
    code = code << 6 | (byte & 0x3F);
  }
  text.remove_prefix(length - 1);
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < smallest[length] || surrogate || code > 0x10FFFF ? replacement : code;
}

char32_t printable(char32_t c) {
  if ((c >= '\t' && c <= '\r') || c == 0x85 || c == 0x2028 || c == 0x2029) return ' ';
  const bool control = c < 0x20 || (c >= 0x7F && c < 0xA0);
  const bool reorders = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
  const bool no_character = c == 0xFEFF || c == 0xFFFE || c == 0xFFFF;
  return control || reorders || no_character ? replacement : c;
}

}  // namespace

std::u32string printable_characters(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) characters += printable(take_character(text));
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

}  // namespace beamgrid
