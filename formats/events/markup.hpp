// Finds chosen tags in a stream of XML, and returns the text between them unchanged. It accepts
// invalid XML, since generators copy their input cards into the header unescaped.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "formats/text/text_input.hpp"

namespace beamgrid {

/// Characters `begin` to `end` of a text.
struct TextSpan {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::string_view in(std::string_view text) const { return text.substr(begin, end - begin); }
};

struct Tag {
  /// With the slash of a closing tag: "event" or "/event".
  std::string_view name;
  /// From the tag's < to just after its >, as offsets into the text that take() returns next.
  TextSpan span;
  bool self_closing;
  std::size_t line;
};

/// Where the value of a tag's attribute stands in `text`, without its quotes. The quotes may be
/// single, double or absent, and blanks may surround the = sign.
std::optional<TextSpan> attribute(std::string_view text, const Tag& tag, std::string_view name);

class MarkupReader {
 public:
  explicit MarkupReader(LineReader lines) : lines_(std::move(lines)) {}

  /// The next tag with one of these names, outside comments and CDATA, or nothing at the end of the
  /// file. Throws FileError if over 64 MB have been read since the last take().
  std::optional<Tag> next(std::initializer_list<std::string_view> names);
  /// The text that has been read since the last take(), to which the spans of tags refer.
  std::string_view held() const { return held_; }
  /// Moves all that has been read, up to the end of the last tag or of the file, into `text`.
  void take(std::string& text);

  const LineReader& lines() const { return lines_; }

 private:
  bool read_line();
  /// The offset just after the next `mark`, or npos at the end of the file.
  std::size_t past(std::string_view mark, std::size_t from);
  std::size_t past_tag(std::size_t from);

  LineReader lines_;
  std::string held_;
  std::size_t scanned_ = 0;
};

}  // namespace beamgrid
