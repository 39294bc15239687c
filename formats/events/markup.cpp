#include "formats/events/markup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "formats/text/fields.hpp"

namespace beamgrid {

std::optional<TextSpan> attribute(std::string_view text, const Tag& tag, std::string_view name) {
  constexpr std::string_view blanks = " \t\n";
  text = text.substr(0, tag.span.end - (tag.self_closing ? 2 : 1));
  std::size_t at = tag.span.begin + 1 + tag.name.size();
  while ((at = text.find_first_not_of(blanks, at)) != npos) {
    const std::size_t key_end = text.find_first_of("= \t\n", at);
    const std::string_view key = text.substr(at, key_end - at);
    at = text.find_first_not_of(blanks, key_end);
    if (at == npos || text[at] != '=') continue;
    at = text.find_first_not_of(blanks, at + 1);
    if (at == npos) break;
    const bool quoted = text[at] == '"' || text[at] == '\'';
    const std::size_t end = quoted ? text.find(text[at], at + 1) : text.find_first_of(blanks, at);
    const TextSpan value{at + (quoted ? 1 : 0), std::min(end, text.size())};
    if (key == name) return value;
    at = value.end + 1;
  }
  return std::nullopt;
}

bool MarkupReader::read_line() {
  constexpr std::size_t most_held_bytes = std::size_t{1} << 26;
  const std::optional<std::string_view> line = lines_.next();
  if (!line) return false;
  if (held_.size() > most_held_bytes) {
    throw FileError(fmt::format("{}: the header or an event has more than {} bytes", lines_.place(),
                                most_held_bytes));
  }
  held_.append(*line) += '\n';
  return true;
}

// A mark never spans two lines, so the search can resume at the start of the next line.
std::size_t MarkupReader::past(std::string_view mark, std::size_t from) {
  for (;;) {
    if (const std::size_t at = held_.find(mark, from); at != npos) return at + mark.size();
    from = held_.size();
    if (!read_line()) return npos;
  }
}

// The value of an attribute may hold a >.
std::size_t MarkupReader::past_tag(std::size_t from) {
  for (char quote = 0; from < held_.size() || read_line(); ++from) {
    const char c = held_[from];
    if (quote == 0 && c == '>') return from + 1;
    if (c == '"' || c == '\'') quote = quote == 0 ? c : quote == c ? '\0' : quote;
  }
  return npos;
}

std::optional<Tag> MarkupReader::next(std::initializer_list<std::string_view> names) {
  while (scanned_ != npos && (scanned_ = past("<", scanned_)) != npos) {
    const std::size_t begin = scanned_ - 1;
    const std::string_view rest = std::string_view(held_).substr(scanned_);
    if (rest.starts_with("!--") || rest.starts_with("![CDATA[")) {
      scanned_ = past(rest[1] == '-' ? "-->" : "]]>", scanned_ + 3);
      continue;
    }
    const auto* name = std::ranges::find_if(names, [&](std::string_view wanted) {
      return rest.starts_with(wanted) &&
             std::string_view(" \t\n/>").find(rest[wanted.size()]) != npos;
    });
    if (name == names.end()) continue;
    const std::size_t line = lines_.line();
    scanned_ = past_tag(scanned_);
    if (scanned_ != npos) return Tag{*name, {begin, scanned_}, held_[scanned_ - 2] == '/', line};
  }
  return std::nullopt;
}

void MarkupReader::take(std::string& text) {
  text.assign(held_, 0, scanned_);
  held_.erase(0, scanned_);
  scanned_ = 0;
}

}  // namespace beamgrid
