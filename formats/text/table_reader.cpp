#include "formats/text/table_reader.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>

#include "beamgrid/error.hpp"

namespace beamgrid {
namespace {

/// The layout is learnt from at most this many rows of numbers, and this many bytes.
constexpr std::size_t sample_rows = 200;
constexpr std::size_t sample_bytes = 1 << 20;

/// Nothing but separators, or a rule such as "-----".
bool is_empty(std::string_view text) {
  return trimmed(text).find_first_not_of(" \t,;|\"-=") == npos;
}

std::string_view without_comment(std::string_view text) {
  for (const std::string_view mark : {" # ", "\t# ", " ! ", " // "}) {
    const std::size_t at = text.find(mark);
    if (at != npos && text.find('"') > at) text = text.substr(0, at);
  }
  return text;
}

void split_row(std::string_view text, char separator, Fields& fields) {
  text = without_comment(text);
  // A file may mix rows with tabs and rows with spaces.
  if (separator == '\t' && text.find('\t') == npos) separator = ' ';
  split_fields(text, separator, fields);
}

std::vector<bool> numeric_fields(std::string_view text, char separator) {
  Fields fields;
  split_row(text, separator, fields);
  std::vector<bool> numeric;
  for (const std::string_view field : fields) {
    numeric.push_back(parse_local_number(field, separator).has_value());
  }
  return numeric;
}

std::size_t count_true(const std::vector<bool>& flags) {
  return static_cast<std::size_t>(std::count(flags.begin(), flags.end(), true));
}

/// Counts the words between blanks. The loop has no branch, so that the compiler vectorises it.
std::size_t count_words(std::string_view text) {
  const auto solid = [text](std::size_t i) { return static_cast<unsigned char>(text[i]) > ' '; };
  if (text.empty()) return 0;
  // The count may wrap at 256, which only sends the row to the slow, exact test.
  std::uint8_t words = solid(0) ? 1 : 0;
  for (std::size_t i = 1; i < text.size(); ++i) words += std::uint8_t{solid(i) > solid(i - 1)};
  return words;
}

}  // namespace

TableReader::TableReader(LineReader lines, std::optional<char> separator)
    : lines_(std::move(lines)) {
  name_ = lines_.name();
  read_ahead();
  join_broken_cells();
  learn_layout(separator);
  while (!ahead_.empty() && !starts_data(ahead_.front().text)) {
    add_to_preamble(ahead_.front().text);
    ahead_.pop_front();
  }
  if (!ahead_.empty()) first_row_ = trimmed(ahead_.front().text);
  for (const Line& line : ahead_) {
    split_row(line.text, separator_, fields_);
    if (is_comment(line.text)) continue;
    for (const std::string_view field : fields_) parse(field);
  }
}

void TableReader::read_ahead() {
  for (std::size_t rows = 0, bytes = 0; rows < sample_rows && bytes < sample_bytes;) {
    const auto text = lines_.next();
    if (!text) break;
    if (text->find('\0') != npos) throw FileError(lines_.place() + ": this is not text");
    if (is_empty(*text)) continue;
    // Of a long block of comments only the end can be a header.
    if (rows == 0 && ahead_.size() == sample_rows && is_comment(ahead_.front().text)) {
      bytes -= ahead_.front().text.size();
      ahead_.pop_front();
    }
    ahead_.push_back({lines_.line(), std::string(*text)});
    bytes += text->size();
    if (!is_comment(*text) && text->find_first_of("0123456789") != npos) ++rows;
  }
}

/// A spreadsheet saves a cell that holds a line break as quoted text over several lines. Half of a
/// first row would pass for a title, so the lines are joined before the layout is learnt.
void TableReader::join_broken_cells() {
  const auto has_lone_quote = [](const Line& line) {
    return !is_comment(line.text) && std::count(line.text.begin(), line.text.end(), '"') % 2 == 1;
  };
  for (std::size_t i = 0; i < ahead_.size(); ++i) {
    if (!has_lone_quote(ahead_[i])) continue;
    std::string& text = ahead_[i].text;
    const std::size_t quote = text.rfind('"');
    const bool opens_cell = quote == 0 || std::string_view(",;\t").find(text[quote - 1]) != npos;
    const auto rest = ahead_.begin() + static_cast<std::ptrdiff_t>(i) + 1;
    const auto last = std::find_if(rest, ahead_.end(), has_lone_quote);
    if (!opens_cell || last == ahead_.end()) continue;
    // Rows of numbers between two stray quotes are no text of a cell.
    const auto has_numbers = [](const Line& line) {
      return count_true(numeric_fields(line.text, separator_of(line.text))) > 1;
    };
    if (std::any_of(rest, last, has_numbers)) continue;
    for (auto line = rest; line != last + 1; ++line) text += " " + line->text;
    ahead_.erase(rest, last + 1);
  }
}

/// Finds the commonest layout of the rows.
void TableReader::learn_layout(std::optional<char> given) {
  std::map<std::pair<char, std::vector<bool>>, std::size_t> votes;
  std::size_t most = 0;
  std::size_t rows = 0;
  for (const Line& line : ahead_) {
    if (is_comment(line.text)) continue;
    const char separator = given.value_or(separator_of(without_comment(line.text)));
    const std::vector<bool> numeric = numeric_fields(line.text, separator);
    if (count_true(numeric) == 0) continue;
    ++rows;
    const std::size_t count = ++votes[{separator, numeric}];
    if (count < most) continue;
    most = count;
    separator_ = separator;
    numeric_ = numeric;
  }
  width_ = columns();
  if (separator_ == ' ' && 20 * most >= 19 * rows) row_length_ = columns();
  if (rows > 0 || ahead_.size() < sample_rows || is_comment(ahead_.back().text)) return;
  throw FileError(fmt::format("{}: no line up to {} is a row of numbers. That line is {}", name(),
                              ahead_.back().number, excerpt(ahead_.back().text)));
}

bool TableReader::starts_data(std::string_view text) const {
  if (is_comment(text)) return false;
  const std::vector<bool> found = numeric_fields(text, separator_);
  std::size_t shared = 0;
  for (std::size_t i = 0; i < std::min(found.size(), numeric_.size()); ++i) {
    if (found[i] && numeric_[i]) ++shared;
  }
  // A damaged first row is data too, so that it is reported and not taken for a title.
  const bool similar =
      (found.size() == numeric_.size() || shared > 2) && 2 * shared >= count_true(numeric_);
  return shared > 0 && (similar || shared == count_true(numeric_) || shared == found.size());
}

void TableReader::add_to_preamble(std::string_view text) {
  preamble_.emplace_back(trimmed(text));
  if (is_comment(text)) return;
  const char separator =
      text.find(separator_) != npos && separator_ != ' ' ? separator_ : separator_of(text);
  split_fields(text, separator, fields_);
  if (fields_.size() >= columns() && (separator != ' ' || columns() == 0)) width_ = fields_.size();
  if (separator_ != ',' || separator != ',' || fields_.size() < 2 ||
      2 * fields_.size() != columns())
    return;
  throw FileError(fmt::format(
      "{}:{}: the header has {} fields and the rows {}: if commas mark decimals, save the table "
      "with decimal points, or with semicolons between its fields",
      name(), ahead_.front().number, fields_.size(), columns()));
}

bool TableReader::is_filler(std::string_view text) const {
  if (!text.empty() && text.front() >= '0' && text.front() <= '9') return false;
  // Files that were joined repeat their header.
  return is_empty(text) || is_comment(text) ||
         std::find(preamble_.begin(), preamble_.end(), trimmed(text)) != preamble_.end();
}

bool TableReader::next() {
  split_ = false;
  taken_ = {};
  do {
    if (ahead_.empty()) {
      const auto text = lines_.next();
      if (!text && !odd_row_.empty()) throw FileError(odd_row_);
      if (!text) return false;
      row_ = *text;
      line_ = lines_.line();
    } else {
      held_ = std::move(ahead_.front().text);
      row_ = held_;
      line_ = ahead_.front().number;
      ahead_.pop_front();
    }
  } while (is_filler(row_));
  return true;
}

void TableReader::check_length() {
  if (row_length_ == 0) return;
  const std::size_t words = taken_.fields + count_words(row_.substr(taken_.bytes));
  if (odd_row_.empty() && words == row_length_) return;
  const std::size_t length = fields().size();
  // Files of two kinds may have been joined: two consecutive rows of a new length make it the usual
  // one.
  if (!odd_row_.empty() && length != odd_length_) throw FileError(odd_row_);
  if (!odd_row_.empty()) row_length_ = length;
  odd_row_.clear();
  const bool remark = length > row_length_ && !parse_number(fields_[row_length_]);
  if (length == row_length_ || remark) return;
  odd_length_ = length;
  odd_row_ = fmt::format("{}: {} has {} columns, and the rows around it {}", place(), excerpt(row_),
                         length, row_length_);
}

const Fields& TableReader::fields() {
  if (!split_) split_row(row_, separator_, fields_);
  split_ = true;
  return fields_;
}

double TableReader::parse(std::string_view field, std::string* problem) {
  const auto refuse = [&](const char* cause) {
    if (problem) *problem = field.empty() ? "the field is empty" : excerpt(field) + cause;
    return std::nan("");
  };
  std::optional<double> value = parse_local_number(field, separator_);
  if (!value) return refuse(" is not a number");
  marks_.note(field);
  value = marks_.settled(field, *value, separator_);
  if (!value) return refuse(" has a mark of decimals or thousands: write thousands without one");
  return std::isfinite(*value) ? *value : refuse(" is not a finite number");
}

double TableReader::number(std::size_t column) {
  if (column >= fields().size()) {
    throw FileError(fmt::format("{}: {} has no column {}", place(), excerpt(row_), column + 1));
  }
  std::string problem;
  const double value = parse(fields_[column], &problem);
  if (std::isnan(value)) {
    throw FileError(fmt::format("{}: column {}: {}", place(), column + 1, problem));
  }
  return value;
}

void TableReader::leading_numbers(std::span<double> values) {
  const char* at = row_.data();
  const char* const end = at + row_.size();
  std::size_t done = 0;
  // In a table with decimal commas a point may group thousands, so the fast path is left out.
  for (; done < values.size() && !marks_.has_decimal_comma(); ++done) {
    while (at != end && *at == ' ') ++at;
    const auto [stop, error] = fast_float::from_chars(at, end, values[done]);
    const bool whole = stop == end || *stop == separator_;
    if (error != std::errc() || !whole || !std::isfinite(values[done])) break;
    at = stop == end ? end : stop + 1;
  }
  taken_ = {done, static_cast<std::size_t>(at - row_.data())};
  for (; done < values.size(); ++done) values[done] = number(done);
}

std::string TableReader::place() const {
  return fmt::format("{}:{}", name(), line_);
}

}  // namespace beamgrid
