// What the exports to C and to Fortran share: literals, lists and polynomials.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace beamgrid {

/// The shortest literal that gives the same double, with `exponent` ('e' or 'd') as its letter.
std::string literal(double value, char exponent);

/// The items, parted by commas, in lines of at most 72 characters between `prefix` and `suffix`.
std::string wrapped_list(std::span<const std::string> items, std::string_view prefix,
                         std::string_view suffix);

/// The declarations of Fortran arrays, followed by their DATA statements, which use `i` and `j`.
class FortranArrays {
 public:
  /// With a `height`, the array is a matrix that has columns of so many values.
  template <class T>
  void add(const std::string& name, const std::vector<T>& values, std::size_t height = 0) {
    constexpr bool is_real = std::is_floating_point_v<T>;
    add(is_real ? "real*8" : "integer", name, values.size(), height, [&](std::size_t k) {
      return is_real ? literal(static_cast<double>(values[k]), 'd') : std::to_string(values[k]);
    });
  }

  std::string text() const { return declarations_ + data_; }

 private:
  void add(std::string_view type, const std::string& name, std::size_t size, std::size_t height,
           const std::function<std::string(std::size_t)>& value);

  std::string declarations_;
  std::string data_;
};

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
