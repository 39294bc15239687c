// Users' text, made safe for each language that it lands in.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace beamgrid {

/// The length in bytes of the first character of `text`, or 0 if that is not valid UTF-8.
std::size_t utf8_length(std::string_view text);

/// The characters of UTF-8 text, fit for one line: white space becomes a blank, and U+FFFD stands
/// for invalid bytes, control characters and the marks that reorder text.
std::u32string printable_characters(std::string_view text);

std::string to_utf8(std::u32string_view characters);

inline std::string printable(std::string_view text) {
  return to_utf8(printable_characters(text));
}

/// Lines of at most 72 bytes that start with `prefix`, and that neither C, Fortran nor their
/// preprocessors can take for the end of a comment.
std::string comment(std::string_view prefix, std::string_view text);

/// Keeps line ends and tabs. Characters that could control a terminal are spelt out, as \x1b or
/// \u202e, and so is each byte that is not UTF-8.
std::string for_terminal(std::string_view text);

/// A JSON string. U+FFFD stands for each byte that is not UTF-8.
std::string json_string(std::string_view text);

/// A YAML string on one line, in ASCII.
std::string yaml_string(std::string_view text);

/// A name for files and C functions: a letter, then letters, digits and '_', 40 at most.
std::string identifier(std::string_view text);

/// Replaces each @KEY@ in `pattern`. An @ inside a value is left alone.
std::string fill_in(std::string_view pattern, const std::map<std::string, std::string>& values);

/// For the content of an XML element, or an attribute in double quotes.
std::string xml_text(std::string_view text);

}  // namespace beamgrid
