#include "formats/card/expression.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numbers>
#include <string_view>

#include "beamgrid/error.hpp"
#include "formats/text/fields.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t longest_expression = 10000;
constexpr int deepest_nesting = 100;

// Whether `inside` is 1-y, with any spacing and any spelling of 1.
bool is_one_minus_y(std::string inside) {
  std::erase(inside, ' ');
  if (!inside.ends_with("-y")) return false;
  double one = 0;
  const char* end = inside.data() + inside.size() - 2;
  return fast_float::from_chars(inside.data(), end, one).ptr == end && one == 1;
}

// Every (1-y) becomes (omy), padded so that positions in messages stay true.
void use_exact_complement(std::string& text) {
  for (std::size_t open = text.find('('); open != std::string::npos;
       open = text.find('(', open + 1)) {
    const std::size_t close = text.find_first_of("()", open + 1);
    if (close == std::string::npos || text[close] != ')') continue;
    const std::size_t length = close - open - 1;
    if (is_one_minus_y(text.substr(open + 1, length))) {
      text.replace(open + 1, length, "omy" + std::string(length - 3, ' '));
    }
  }
}

// muparser reads a lone = as an assignment, which would change a variable.
void check_syntax(const std::string& text) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
    if (depth > deepest_nesting) {
      throw mu::ParserError(fmt::format("it nests more than {} brackets", deepest_nesting));
    }
    const bool compares =
        text[at + 1] == '=' ||
        (at > 0 && std::string_view("<>!=").find(text[at - 1]) != std::string::npos);
    if (text[at] == '=' && !compares) throw mu::ParserError("it holds an assignment (=)");
  }
}

}  // namespace

struct Expression::Source {
  std::string text;
  std::vector<std::string> variables;
};

// A muparser parser holds the values of its variables, so each thread needs its own.
class Expression::Parser {
 public:
  explicit Parser(std::shared_ptr<const Source> source) : source_(std::move(source)) {
    // The list is ours, so that a card means the same with every version of muparser.
    using Function = double (*)(double);
    const std::initializer_list<std::pair<const char*, Function>> functions{
        {"exp", std::exp},    {"log", std::log},   {"ln", std::log},    {"log10", std::log10},
        {"log2", std::log2},  {"sqrt", std::sqrt}, {"cbrt", std::cbrt}, {"abs", std::fabs},
        {"sin", std::sin},    {"cos", std::cos},   {"tan", std::tan},   {"asin", std::asin},
        {"acos", std::acos},  {"atan", std::atan}, {"sinh", std::sinh}, {"cosh", std::cosh},
        {"tanh", std::tanh},  {"erf", std::erf},   {"erfc", std::erfc}, {"expm1", std::expm1},
        {"log1p", std::log1p}};
    parser_.ClearFun();
    for (const auto& [name, function] : functions) parser_.DefineFun(name, function);
    parser_.DefineFun(
        "pow", +[](double a, double b) { return std::pow(a, b); });
    parser_.DefineFun(
        "min", +[](double a, double b) { return a < b || std::isnan(a) ? a : b; });
    parser_.DefineFun(
        "max", +[](double a, double b) { return a > b || std::isnan(a) ? a : b; });
    parser_.DefineConst("pi", std::numbers::pi);
    parser_.DefineConst("_pi", std::numbers::pi);
    for (std::size_t k = 0; k < source_->variables.size(); ++k) {
      parser_.DefineVar(source_->variables[k], &values_.at(k));
    }
    parser_.SetExpr(source_->text);
    parser_.Eval();
    if (parser_.GetNumResults() != 1) {
      throw mu::ParserError("it holds a comma outside a function: decimals take a point");
    }
  }

  /// This thread's parser. The latest ones are cached, since parsing costs as much as an integral.
  static Parser& of(const std::shared_ptr<const Source>& source) {
    constexpr std::size_t kept = 512;
    thread_local std::vector<std::unique_ptr<Parser>> parsers;
    for (auto parser = parsers.rbegin(); parser != parsers.rend(); ++parser) {
      if ((*parser)->source_ != source) continue;
      std::rotate(parsers.rbegin(), parser, parser + 1);
      return *parsers.back();
    }
    std::erase_if(parsers, [](const auto& parser) { return parser->source_.use_count() == 1; });
    if (parsers.size() == kept) parsers.erase(parsers.begin());
    // muparser sets up shared locale data while it constructs and parses.
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    return *parsers.emplace_back(std::make_unique<Parser>(source));
  }

  double evaluate(double first, double second) {
    values_ = {first, second};
    return parser_.Eval();
  }

 private:
  std::shared_ptr<const Source> source_;
  mu::Parser parser_;
  std::array<double, 2> values_{};
};

Expression::Expression(const std::string& text, std::vector<std::string> variables) {
  if (text.size() > longest_expression) {
    throw ArgumentError(fmt::format("an expression has {} characters, and the limit is {}",
                                    text.size(), longest_expression));
  }
  std::string plain = text;
  for (const char* space : {"\n", "\r", "\t", "\u00a0"}) replace_all(plain, space, " ");
  replace_all(plain, "\u2212", "-");
  replace_all(plain, "**", "^ ");
  if (variables == std::vector<std::string>{"y", "omy"}) use_exact_complement(plain);
  source_ = std::make_shared<const Source>(Source{plain, std::move(variables)});
  try {
    check_syntax(plain);
    Parser::of(source_);
  } catch (const mu::ParserError& error) {
    const std::string known = fmt::format("{}", fmt::join(source_->variables, ", "));
    std::string cause = error.GetMsg();
    if (cause.ends_with('.')) cause.pop_back();
    throw ArgumentError(
        fmt::format("can't read the expression \"{:.300}\": {:.300} (variables: {})", text, cause,
                    known.empty() ? "none" : known));
  }
}

double Expression::operator()(double first, double second) const {
  return Parser::of(source_).evaluate(first, second);
}

std::vector<double> Expression::literals() const {
  std::vector<double> numbers;
  const char* end = source_->text.data() + source_->text.size();
  for (const char* at = source_->text.data(); at < end; ++at) {
    if (*at != '.' && (*at < '0' || *at > '9')) continue;
    double number = 0;
    const auto [stop, error] = fast_float::from_chars(at, end, number);
    if (error != std::errc()) continue;
    numbers.push_back(number);
    at = stop - 1;
  }
  return numbers;
}

}  // namespace beamgrid
