// A GuineaPig deck, `acc.dat`, as the machine file that it stands for.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <optional>

#include "beamgrid/error.hpp"
#include "formats/beams/summary.hpp"
#include "formats/card/expression.hpp"
#include "formats/card/toml_text.hpp"
#include "formats/machine/guineapig.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/text_input.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid::guineapig {
namespace {

/// "$KIND:: name { body }"
struct Block {
  std::string kind;
  std::string name;
  std::string_view body;
};

std::string without_comments(std::string_view deck) {
  std::string text(deck);
  for (const std::string_view mark : {"#", "//"}) {
    for (std::size_t at = text.find(mark); at != npos; at = text.find(mark, at))
      text.erase(at, text.find('\n', at) - at);
  }
  std::ranges::replace(text, '\r', ' ');
  return text;
}

std::string flattened(std::string_view text) {
  std::string line(text);
  std::ranges::replace(line, '\n', ' ');
  return std::string(trimmed(line));
}

class Deck {
 public:
  Deck(std::string_view deck, const std::string& source)
      : text_(without_comments(deck)), source_(source) {}

  std::vector<Block> blocks() const {
    const std::string_view text = text_;
    std::vector<Block> found;
    for (std::size_t at = text.find('$'); at != npos; at = text.find('$', at + 1)) {
      const std::size_t colons = text.find("::", at);
      const std::size_t open = text.find('{', at);
      const std::size_t close = text.find('}', at);
      if (colons > open || open >= close || close == npos || close > text.find('$', at + 1))
        refuse(text.substr(at), "a block is $KIND:: NAME { ... }, and this one is not whole");
      found.push_back({lower_case(flattened(text.substr(at + 1, colons - at - 1))),
                       flattened(text.substr(colons + 2, open - colons - 2)),
                       text.substr(open + 1, close - open - 1)});
    }
    return found;
  }

  /// A key without ".1" or ".2" sets both beams, and the last statement counts.
  std::map<std::string, PerBeam<double>> values(const Block& block) const {
    std::map<std::string, PerBeam<double>> known;
    for (std::string_view rest = block.body; !flattened(rest).empty();) {
      rest.remove_prefix(rest.find_first_not_of(" \t\n"));
      const std::string_view statement = rest.substr(0, rest.find(';'));
      rest.remove_prefix(std::min(statement.size() + 1, rest.size()));
      if (statement.empty()) continue;
      const std::size_t equals = statement.find('=');
      if (equals == npos || equals != statement.rfind('='))
        refuse(statement, excerpt(statement) + " is not one KEY=VALUE; with its semicolon");
      const auto [key, beam] = key_and_beam(flattened(statement.substr(0, equals)));
      const double value = evaluate(statement.substr(equals + 1), known);
      for (const Beam each : both_beams) {
        if (beam.value_or(each) == each) known[key][each] = value;
      }
    }
    return known;
  }

 private:
  static std::pair<std::string, std::optional<Beam>> key_and_beam(const std::string& name) {
    if (!name.ends_with(".1") && !name.ends_with(".2")) return {name, std::nullopt};
    return {name.substr(0, name.size() - 2), name.back() == '1' ? Beam::minus : Beam::plus};
  }

  double evaluate(std::string_view formula,
                  const std::map<std::string, PerBeam<double>>& known) const {
    const auto in_word = [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '_' || c == '.';
    };
    std::string numbers;
    for (auto at = formula.begin(); at != formula.end();) {
      const auto end = std::max(std::find_if_not(at, formula.end(), in_word), at + 1);
      const std::string word(at, end);
      const auto [key, beam] = key_and_beam(word);
      const auto value = known.find(key);
      numbers += value == known.end()
                     ? word
                     : fmt::format("({})", value->second[beam.value_or(Beam::minus)]);
      at = end;
    }
    try {
      return Expression(flattened(numbers), {})();
    } catch (const ArgumentError& error) {
      refuse(formula,
             fmt::format("{} is no number: {}", excerpt(flattened(formula)), error.cause()));
    }
  }

  [[noreturn]] void refuse(std::string_view place, const std::string& cause) const {
    throw FileError(
        fmt::format("{}:{}: {}", source_, 1 + std::count(text_.data(), place.data(), '\n'), cause));
  }

  std::string text_;
  const std::string& source_;
};

const Block& chosen(const std::vector<Block>& blocks, const std::string& source,
                    const std::string& name) {
  std::vector<std::string> names;
  const Block* found = nullptr;
  for (const Block& block : blocks) {
    if (block.kind != "accelerator") continue;
    names.push_back(block.name);
    // GuineaPig takes the first of a name.
    if (found == nullptr && (name.empty() || block.name == name)) found = &block;
  }
  if (found != nullptr && (!name.empty() || names.size() == 1)) return *found;
  throw ArgumentError(fmt::format("{} holds the accelerators {}: choose one with {}", source,
                                  fmt::join(names, ", "), spell::parameter("accelerator")));
}

// Removes each key from the deck as it is translated, so the keys that remain were not carried
// over.
class Translator {
 public:
  Translator(std::map<std::string, PerBeam<double>> values, const std::string& source)
      : values_(std::move(values)), source_(source) {}

  PerBeam<double> take(const std::string& key, double usual = 0) {
    const auto node = values_.extract(key);
    return node ? node.mapped() : PerBeam<double>{usual, usual};
  }

  void write(const char* key, PerBeam<double> value, const char* unit = "") {
    if (value.plus == 0 && value.minus == 0) return;
    const auto text = [&](double number) {
      return *unit == 0 ? fmt::format("{:.12g}", number)
                        : fmt::format("\"{:.12g} {}\"", number, unit);
    };
    const std::string both = value.plus == value.minus
                                 ? text(value.plus)
                                 : fmt::format("[{}, {}]", text(value.plus), text(value.minus));
    text_ += fmt::format("{} = {}\n", key, both);
  }

  void warn(const std::string& text) const { beamgrid::warn(source_ + ": " + text); }

  void spread() {
    PerBeam<double> width = take("espread");
    const PerBeam<double> which = take("which_espread", 1);
    for (const Beam beam : both_beams) {
      const bool known = which[beam] >= 0 && which[beam] <= 3;
      if (known) width[beam] = rms(guineapig_spread(width[beam], static_cast<int>(which[beam])));
    }
    write("spread", width);
    if (width.plus == 0 && width.minus == 0)
      return warn("it states no espread, so the machine has no energy spread");
    if (which.plus != 3 || which.minus != 3)
      warn("which_espread is not 3, and the spread becomes a Gaussian of the same width");
  }

  void angle() {
    const PerBeam<double> tilt = take("angle_x");
    const double full = std::abs(tilt.plus + tilt.minus);
    write("crossing_angle", {full, full});
    if (full != 0) text_ += "crab_crossing = false\n";
    if (tilt.plus != tilt.minus)
      warn("of the two values of angle_x, only their sum is carried over");
  }

  std::string finish() {
    std::vector<std::string> left;
    for (const auto& [key, value] : values_) {
      const double neutral = key == "charge_sign" ? -1 : key == "scale_step" ? 1 : 0;
      if (value.plus != neutral || value.minus != neutral) left.push_back(key);
    }
    if (!left.empty())
      warn(fmt::format("a machine file has no place for {}, so the bunches are simulated without",
                       fmt::join(left, ", ")));
    return text_;
  }

 private:
  std::map<std::string, PerBeam<double>> values_;
  const std::string& source_;
  std::string text_;
};

bool loads_particles(const Block& block) {
  std::string body(block.body);
  std::erase_if(body, [](unsigned char c) { return std::isspace(c) != 0; });
  const std::size_t at = body.rfind("load_beam=");
  return block.kind == "parameters" && at != npos &&
         body[at + std::string_view("load_beam=").size()] != '0';
}

}  // namespace

bool is_deck(std::string_view text) {
  const std::string plain = lower_case(without_comments(text));
  return plain.find("$accelerator") != npos && plain.find("[machine]") == npos;
}

std::string translate(std::string_view deck, const std::string& source,
                      const std::string& accelerator) {
  const Deck parsed(deck, source);
  const std::vector<Block> blocks = parsed.blocks();
  const Block& block = chosen(blocks, source, accelerator);
  const auto values = parsed.values(block);
  if (const auto sign = values.find("charge_sign"); sign != values.end() && sign->second.plus > 0)
    refuse_like_sign(source);

  Translator to(values, source);
  to.write("energy", to.take("energy"));
  const PerBeam<double> particles = to.take("particles");
  to.write("particles", {1e10 * particles.plus, 1e10 * particles.minus});
  to.write("beta_x", to.take("beta_x"), "mm");
  to.write("beta_y", to.take("beta_y"), "mm");
  to.write("emittance_x", to.take("emitt_x"), "um");
  to.write("emittance_y", to.take("emitt_y"), "um");
  to.write("sigma_x", to.take("sigma_x"), "nm");
  to.write("sigma_y", to.take("sigma_y"), "nm");
  to.write("sigma_z", to.take("sigma_z"), "um");
  to.write("waist_shift", to.take("waist_y"), "um");
  to.spread();
  to.angle();
  const double rate = to.take("f_rep").plus * to.take("n_b", 1).plus;
  to.write("rate", {rate, rate});
  if (std::ranges::any_of(blocks, loads_particles))
    to.warn(
        "load_beam reads the bunches from files of particles. Those are not carried over: the "
        "bunches are the Gaussians of $ACCELERATOR");

  return fmt::format(
      "name = {}\n\n# A pair is [plus, minus]: GuineaPig's beams 2 and "
      "1.\n[machine]\n{}\n[isr]\nmodel = \"ll\"\nalpha = \"1/137.035999\"\n",
      card::toml_string(block.name.empty() ? "deck" : block.name), to.finish());
}

}  // namespace beamgrid::guineapig
