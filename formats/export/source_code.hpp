// What the exports to C and to Fortran share: literals, lists and polynomials.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace beamgrid {

/// The shortest literal that gives the same double, with `exponent` ('e' or 'd') as its letter.
std::string literal(double value, char exponent);

/// The items, parted by commas, in lines of at most 72 characters between `prefix` and `suffix`.
std::string wrapped_list(std::span<const std::string> items, std::string_view prefix,
                         std::string_view suffix);

/// How a language spells a polynomial.
struct Spelling {
  /// The coefficient with an index from 0.
  std::function<std::string(std::size_t)> coefficient;
  /// What starts and what ends a statement.
  std::string start;
  std::string end;
};

/// Statements that set `total` to the polynomial in `u` and `v` that has rows[j] powers of u with
/// v^j. They use the variable `row`.
std::string horner(const std::vector<std::size_t>& rows, const Spelling& spelling);

}  // namespace beamgrid
