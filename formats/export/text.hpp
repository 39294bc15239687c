// Text from a card, made safe for each language that it lands in.
#pragma once

#include <string>
#include <string_view>

namespace beamgrid {

/// The characters of UTF-8 text, fit for one line: white space becomes a blank, and U+FFFD stands
/// for invalid bytes, control characters and the marks that reorder text.
std::u32string printable_characters(std::string_view text);

std::string to_utf8(std::u32string_view characters);

}  // namespace beamgrid
