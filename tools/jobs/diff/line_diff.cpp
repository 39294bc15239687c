#include <algorithm>
#include <cstdint>
#include "tools/jobs/diff/diff.hpp"

namespace beamgrid {
namespace {

using Lines = std::vector<std::string_view>;

constexpr std::size_t most_pairs = 25'000'000;

Lines lines_of(std::string_view text) {
  Lines lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    lines.push_back(text.substr(0, end));
    if (lines.back().ends_with('\r')) lines.back().remove_suffix(1);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

/// [i][j] is the length of the longest common subsequence of a[i...] and b[j...]. The table is
/// empty if it would be too large.
std::vector<std::uint16_t> common_lengths(const Lines& a, const Lines& b) {
  const std::size_t row = b.size() + 1;
  if ((a.size() + 1) * row > most_pairs) return {};
  std::vector<std::uint16_t> length((a.size() + 1) * row);
  for (std::size_t i = a.size(); i-- > 0;) {
    for (std::size_t j = b.size(); j-- > 0;) {
      const std::size_t at = i * row + j;
      length[at] = a[i] == b[j] ? static_cast<std::uint16_t>(length[at + row + 1] + 1)
                                : std::max(length[at + row], length[at + 1]);
    }
  }
  return length;
}

}  // namespace

std::vector<ChangedLine> changed_lines(std::string_view first, std::string_view second) {
  Lines a = lines_of(first);
  Lines b = lines_of(second);
  const auto same_start = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
  const auto skipped = static_cast<std::size_t>(same_start.first - a.begin());
  a.erase(a.begin(), same_start.first);
  b.erase(b.begin(), same_start.second);
  while (!a.empty() && !b.empty() && a.back() == b.back()) {
    a.pop_back();
    b.pop_back();
  }

  const std::vector<std::uint16_t> length = common_lengths(a, b);
  const auto removing_is_better = [&](std::size_t i, std::size_t j) {
    const std::size_t at = i * (b.size() + 1) + j;
    return length.empty() ? i <= j : length[at + b.size() + 1] >= length[at + 1];
  };
  std::vector<ChangedLine> changes;
  for (std::size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    if (i < a.size() && j < b.size() && a[i] == b[j]) {
      ++i;
      ++j;
    } else if (j == b.size() || (i < a.size() && removing_is_better(i, j))) {
      changes.push_back({false, skipped + i + 1, std::string(a[i])});
      ++i;
    } else {
      changes.push_back({true, skipped + j + 1, std::string(b[j])});
      ++j;
    }
  }
  return changes;
}

}  // namespace beamgrid
