// A user's formula in one or two variables.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace beamgrid {

/// Immutable, and safe to call from many threads.
class Expression {
 public:
  /// Throws ArgumentError, with the cause and the position, if `text` is not one formula in
  /// `variables`. Where `y` and `omy` are the variables, `(1-y)` means `(omy)`.
  Expression(const std::string& text, std::vector<std::string> variables);

  /// The value, with the variables in the constructor's order.
  double operator()(double first = 0, double second = 0) const;

  /// The numbers written in the formula: the places where a narrow feature may hide.
  std::vector<double> literals() const;

 private:
  struct Source;
  class Parser;

  std::shared_ptr<const Source> source_;
};

}  // namespace beamgrid
