// Cuts a file into its tables. HEPData writes one for each measured quantity, and WHIZARD one for
// each plot.
#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "formats/tables/sigma_columns.hpp"
#include "formats/text/fields.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_sheets = 200;
constexpr std::size_t most_bytes = 1 << 29;
constexpr std::size_t most_notes = 2000;

// WHIZARD's "n_entries = 5" and "x_label = ...".
bool is_setting(std::string_view line) {
  const std::size_t end = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_ ");
  return end > 0 && end != std::string_view::npos && line[end] == '=';
}

std::size_t count_numbers(std::string_view line, Fields& fields) {
  const char separator = separator_of(line);
  split_fields(line, separator, fields);
  return std::count_if(fields.begin(), fields.end(), [&](std::string_view field) {
    return parse_local_number(field, separator).has_value();
  });
}

void refuse_other_formats(std::string_view line, const LineReader& lines) {
  const bool yaml =
      line.starts_with("dependent_variables:") || line.starts_with("independent_variables:");
  if (!yaml && !line.starts_with("BEGIN YODA") && !line.starts_with("{\"")) return;
  throw FileError(fmt::format(
      "{}: this is YAML, YODA or JSON. Give the table as CSV, which HEPData also offers",
      lines.place()));
}

class Cutter {
 public:
  explicit Cutter(const std::string& name) : name_(name) {}

  void add(std::string_view line) {
    // The PDG marks comments with *, follows its numbers with text in quotes, and goes on with that
    // text in lines that are indented past the numbers. Fortran writes an overflow as ***.
    if (line.starts_with('*') &&
        (rows_ == 0 || !line.starts_with("***") || count_numbers(line, fields_) == 0)) {
      return waiting_.push_back("#" + std::string(line.substr(1)));
    }
    if (text_column_ != npos && line.find_first_not_of(' ') > text_column_) line = {};
    const std::size_t quote = line.find(" '");
    if (quote != npos && line.find_first_not_of("0123456789.+-eEdD ") == quote + 1 &&
        count_numbers(line.substr(0, quote), fields_) > 1) {
      line = line.substr(0, text_column_ = quote);
    }
    const std::string_view text = trimmed(line);
    const bool row =
        !text.empty() && !is_comment(text) && !is_setting(text) &&
        ((text.front() >= '0' && text.front() <= '9') || count_numbers(text, fields_) > 1);
    if (!row) {
      waiting_.push_back(is_setting(text) ? "# " + std::string(text) : std::string(line));
      return;
    }
    if (rows_ > 0 && !waiting_.empty() && starts_table(text)) finish_sheet();
    take_waiting();
    append(line);
    ++rows_;
  }

  std::vector<SigmaSheet> finish() {
    // Text below the last row is a remark, unless it holds a number.
    for (std::string& line : waiting_) {
      if (rows_ > 0 && !is_comment(line) && count_numbers(line, fields_) == 0) line.insert(0, "# ");
    }
    const bool histogram = histogram_;
    take_waiting();
    histogram_ = histogram;
    finish_sheet();
    if (sheets_.empty())
      throw FileError(name_ +
                      " holds WHIZARD's histograms, and no plot of sigma against the energy");
    return std::move(sheets_);
  }

 private:
  static bool starts_histogram(std::string_view line) {
    return line.starts_with("# Histogram:") || line.starts_with("# Underflow:") ||
           line.starts_with("# Overflow:");
  }

  // Files that were joined repeat their header, and stay one table.
  bool starts_table(std::string_view row) {
    count_numbers(row, fields_);
    return std::any_of(waiting_.begin(), waiting_.end(), [&](const std::string& line) {
      if (line.starts_with("#:") || line.starts_with("# Plot:") || starts_histogram(line))
        return true;
      if (rows_ < 2 || std::count(notes_.begin(), notes_.end(), trimmed(line)) > 0) return false;
      return std::ranges::any_of(labellings_of(line), [&](const Header& header) {
        return !header.literal && header.labels.size() == fields_.size() &&
               names_energy_and_sigma(header.labels);
      });
    });
  }

  void take_waiting() {
    for (const std::string& line : waiting_) {
      if (line.starts_with("# Plot:") || starts_histogram(line))
        histogram_ = starts_histogram(line);
      if (!trimmed(line).empty() && notes_.size() < most_notes) notes_.emplace_back(trimmed(line));
      append(line);
    }
    waiting_.clear();
  }

  void append(std::string_view line) {
    text_.append(line) += '\n';
    ++lines_;
  }

  void finish_sheet() {
    if (sheets_.size() == most_sheets)
      throw FileError(fmt::format("{} holds more than the limit of {} tables", name_, most_sheets));
    if (!histogram_)
      sheets_.push_back({NumberTable(LineReader(std::move(text_), name_)), std::move(notes_)});
    // Empty lines stand for this table, so that messages on the next one have the right line
    // numbers.
    text_.assign(lines_, '\n');
    notes_.clear();
    rows_ = 0;
  }

  const std::string& name_;
  std::vector<SigmaSheet> sheets_;
  /// The lines since the last row, which may belong to the next table.
  std::vector<std::string> waiting_;
  std::string text_;
  std::vector<std::string> notes_;
  std::size_t rows_ = 0;
  std::size_t lines_ = 0;
  std::size_t text_column_ = npos;
  bool histogram_ = false;
  Fields fields_;
};

}  // namespace

std::vector<SigmaSheet> read_sheets(LineReader& lines) {
  Cutter cutter(lines.name());
  std::size_t bytes = 0;
  while (const auto line = lines.next()) {
    bytes += line->size() + sizeof(std::string);
    if (bytes > most_bytes)
      throw FileError(
          fmt::format("{} is longer than the limit of {} bytes", lines.name(), most_bytes));
    refuse_other_formats(*line, lines);
    cutter.add(*line);
  }
  return cutter.finish();
}

}  // namespace beamgrid
