#include "text.hpp"

#include <algorithm>
#include <numeric>

namespace beamgrid {
namespace {

char lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

// Levenshtein's distance, ignoring case. A dropped or added letter counts less than a wrong one.
std::size_t distance(const std::string& a, const std::string& b) {
  constexpr std::size_t gap = 2;
  constexpr std::size_t wrong = 3;
  std::vector<std::size_t> row(b.size() + 1);
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = gap * j;
  for (const char letter : a) {
    std::size_t diagonal = row[0];
    row[0] += gap;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : wrong);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + gap, row[j - 1] + gap});
    }
  }
  return row.back();
}

}  // namespace

std::string nearest_word(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string start = word.substr(0, 100);
  const auto best = std::min_element(candidates.begin(), candidates.end(),
                                     [&](const std::string& a, const std::string& b) {
                                       return distance(start, a) < distance(start, b);
                                     });
  return best == candidates.end() ? std::string() : *best;
}

}  // namespace beamgrid
