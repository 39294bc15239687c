// A GuineaPig deck, `acc.dat`, as the machine file that it stands for.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "beamgrid/error.hpp"
#include "formats/beams/summary.hpp"
#include "formats/card/expression.hpp"
#include "formats/card/toml_text.hpp"
#include "formats/machine/guineapig.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/text_input.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid::guineapig {
namespace {

/// GuineaPig makes its bunches before it reads $PARAMETERS. These keys it reads afterwards, so they
/// hold in either block.
constexpr std::string_view obeyed_in_parameters =
    "charge_sign espread which_espread do_espread f_rep n_b";

/// Whether a key of $PARAMETERS only chooses GuineaPig's mesh, its statistics, its output or the
/// backgrounds that it computes. Any other key may change the spectrum.
bool is_run_setting(const std::string& key) {
  constexpr std::string_view starts[] = {
      "n_",   "cut_",  "rndm_",   "num_lumi", "lumi_p", "store_",    "hist_",  "track_", "pair_",
      "jet_", "muon_", "bhabha_", "compt_",   "dump_",  "beam_size", "beam_v", "ecm_min"};
  return key.ends_with("_ratio") ||
         std::ranges::any_of(starts,
                             [&](std::string_view start) { return key.starts_with(start); }) ||
         is_one_of(key,
                   "grids integration_method automatic_grid_sizing silent do_lumi do_photons "
                   "do_coherent do_pairs "
                   "do_hadrons do_jets do_muons do_compt do_bhabhas do_cross do_dump do_size_log");
}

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

using Values = std::map<std::string, PerBeam<double>>;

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

  /// Applies a block's statements to `known`, and gives their keys. A key without ".1" or ".2" sets
  /// both beams, and the last statement counts. In $PARAMETERS, what can't be read is NaN unless a
  /// machine file needs it: those formulae may use sizes that only GuineaPig derives.
  std::set<std::string> apply(const Block& block, Values& known) const {
    std::set<std::string> keys;
    for (std::string_view rest = block.body; !flattened(rest).empty();) {
      rest.remove_prefix(rest.find_first_not_of(" \t\n"));
      const std::string_view statement = rest.substr(0, rest.find(';'));
      rest.remove_prefix(std::min(statement.size() + 1, rest.size()));
      if (statement.empty()) continue;
      const std::size_t equals = statement.find('=');
      auto [key, beam] = key_and_beam(flattened(statement.substr(0, equals)));
      double value = std::nan("");
      try {
        if (equals == npos || equals != statement.rfind('='))
          refuse(statement, excerpt(statement) + " is not one KEY=VALUE; with its semicolon");
        value = evaluate(statement.substr(equals + 1), known);
      } catch (const FileError&) {
        if (block.kind != "parameters" || is_one_of(key, obeyed_in_parameters)) throw;
        // After a lost semicolon, the warning then shows the whole statement.
        if (equals != statement.rfind('=')) key = excerpt(flattened(statement));
      }
      keys.insert(key);
      for (const Beam each : both_beams) {
        if (beam.value_or(each) == each) known[key][each] = value;
      }
    }
    return keys;
  }

 private:
  static std::pair<std::string, std::optional<Beam>> key_and_beam(const std::string& name) {
    if (!name.ends_with(".1") && !name.ends_with(".2")) return {name, std::nullopt};
    return {name.substr(0, name.size() - 2), name.back() == '1' ? Beam::minus : Beam::plus};
  }

  double evaluate(std::string_view formula, const Values& known) const {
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

/// The block of this kind and name. Without a name it is the only one, or else null.
const Block* chosen(const std::vector<Block>& blocks, const char* kind, const std::string& name,
                    std::vector<std::string>& names) {
  const Block* found = nullptr;
  for (const Block& block : blocks) {
    if (block.kind != kind) continue;
    names.push_back(block.name);
    // GuineaPig takes the first of a name.
    if (found == nullptr && (name.empty() || block.name == name)) found = &block;
  }
  return !name.empty() || names.size() == 1 ? found : nullptr;
}

/// The values that GuineaPig starts from, where they are not 0.
Values defaults() {
  return {{"charge_sign", {-1, -1}}, {"which_espread", {1, 1}}, {"espread", {1e-3, 1e-3}},
          {"n_b", {1, 1}},           {"scale_step", {1, 1}},    {"do_eloss", {1, 1}}};
}

bool same(const PerBeam<double>& a, const PerBeam<double>& b) {
  return a.plus == b.plus && a.minus == b.minus;
}

// Removes each key from the deck as it is translated, so the keys that remain were not carried
// over.
class Translator {
 public:
  Translator(const Deck& deck, const Block& accelerator, const std::string& source)
      : deck_(deck),
        source_(source),
        values_(defaults()),
        stated_(deck.apply(accelerator, values_)) {}

  /// Takes from these blocks, of which a run uses one, each key on which they agree.
  void add_parameters(const std::vector<const Block*>& blocks) {
    std::vector<Values> after(blocks.size(), values_);
    std::set<std::string> keys;
    for (std::size_t k = 0; k < blocks.size(); ++k) keys.merge(deck_.apply(*blocks[k], after[k]));
    std::vector<std::string> disputed;
    for (const std::string& key : keys) {
      const auto all_have = [&](PerBeam<double> value) {
        return std::ranges::all_of(after, [&](Values& one) { return same(one[key], value); });
      };
      if (!is_one_of(key, obeyed_in_parameters)) {
        const bool harmless =
            is_run_setting(key) || (!stated_.contains(key) && all_have(defaults()[key]));
        (harmless ? run_settings_ : dropped_).insert(key);
      } else if (all_have(after[0][key])) {
        values_[key] = after[0][key];
        stated_.insert(key);
      } else {
        disputed.push_back(key);
      }
    }
    if (disputed.empty()) return;
    warn(
        fmt::format("its $PARAMETERS blocks differ in {}, which is therefore not taken from them. "
                    "Choose a block with {}",
                    fmt::join(disputed, ", "), spell::parameter("parameters")));
  }

  std::string machine_table() {
    if (values_["charge_sign"].plus > 0) refuse_like_sign(source_);
    const PerBeam<double> energy = take("energy");
    write("energy", energy);
    const PerBeam<double> particles = take("particles");
    write("particles", {1e10 * particles.plus, 1e10 * particles.minus});
    optics("x", energy);
    optics("y", energy);
    write("sigma_z", take("sigma_z"), "um");
    write("waist_shift", take("waist_y"), "um");
    spread();
    angle();
    const double rate = take("f_rep").plus * take("n_b").plus;
    write("rate", {rate, rate});
    name_the_rest();
    return text_;
  }

 private:
  PerBeam<double> take(const std::string& key) {
    const auto node = values_.extract(key);
    return node ? node.mapped() : PerBeam<double>();
  }

  void write(const std::string& key, PerBeam<double> value, const char* unit = "") {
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

  /// Where β and the emittance are both given, GuineaPig ignores the size. To GuineaPig a value
  /// below 0 is one that is not given.
  void optics(const std::string& axis, PerBeam<double> energy) {
    const auto given = [&](const char* stem) {
      const PerBeam<double> value = take(stem + axis);
      return PerBeam<double>{std::max(value.plus, 0.0), std::max(value.minus, 0.0)};
    };
    const PerBeam<double> beta = given("beta_");
    PerBeam<double> emittance = given("emitt_");
    PerBeam<double> sigma = given("sigma_");
    const auto derives = [&](Beam beam) { return beta[beam] > 0 && emittance[beam] > 0; };
    for (const Beam beam : both_beams) {
      if (!derives(beam)) continue;
      // In nm, from β in mm and the normalised emittance in μm.
      const double gamma = energy[beam] / particle_of(pdg::electron).mass;
      const double derived = std::sqrt(1e9 * beta[beam] * emittance[beam] / gamma);
      if (sigma[beam] > 0 && std::abs(sigma[beam] / derived - 1) > rounding_of_sizes) {
        warn(
            fmt::format("sigma_{0} is {1:.4g} nm, but emitt_{0} and beta_{0} give {2:.4g} nm. As "
                        "in GuineaPig, the size is ignored",
                        axis, sigma[beam], derived));
      }
      sigma[beam] = derived;
    }
    // A machine file gives both beams by the same two keys.
    if (derives(Beam::plus) && derives(Beam::minus)) sigma = {};
    if (emittance.plus == 0 || emittance.minus == 0) emittance = {};
    write("beta_" + axis, beta, "mm");
    write("emittance_" + axis, emittance, "um");
    write("sigma_" + axis, sigma, "nm");
  }

  void spread() {
    PerBeam<double> width = take("espread");
    const PerBeam<double> which = take("which_espread");
    const bool applied = take("do_espread").plus != 0;
    if (!stated_.contains("espread")) {
      if (!applied) return warn("it states no espread, so the machine has no energy spread");
      warn(
          "it has do_espread and states no espread, so the spread is GuineaPig's default of 0.001");
    }
    bool reshaped = false;
    for (const Beam beam : both_beams) {
      const bool known = which[beam] >= 0 && which[beam] <= 3;
      if (known) width[beam] = rms(guineapig_spread(width[beam], static_cast<int>(which[beam])));
      reshaped = reshaped || (width[beam] != 0 && which[beam] != 3);
    }
    write("spread", width);
    if (reshaped)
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

  void name_the_rest() {
    for (const auto& [key, value] : values_) {
      if (!same(value, defaults()[key])) dropped_.insert(key);
    }
    if (dropped_.erase("load_beam") > 0) {
      warn(
          "load_beam reads the bunches from files of particles. Those are not carried over: the "
          "bunches are the Gaussians of $ACCELERATOR");
    }
    if (!dropped_.empty()) {
      warn(fmt::format("a machine file has no place for {}, so the bunches are simulated without",
                       fmt::join(dropped_, ", ")));
    }
    if (!run_settings_.empty()) {
      warn(fmt::format("the simulation chooses its own mesh, statistics and output, in place of {}",
                       fmt::join(run_settings_, ", ")));
    }
  }

  const Deck& deck_;
  const std::string& source_;
  Values values_;
  /// The keys that the deck gives, and not GuineaPig's defaults.
  std::set<std::string> stated_;
  /// The keys that are not carried over: those that may change the spectrum, and the others.
  std::set<std::string> dropped_;
  std::set<std::string> run_settings_;
  std::string text_;
};

}  // namespace

bool is_deck(std::string_view text) {
  const std::string plain = lower_case(without_comments(text));
  return plain.find("$accelerator") != npos && plain.find("[machine]") == npos;
}

std::string translate(std::string_view deck, const std::string& source, const DeckChoice& choice) {
  const Deck parsed(deck, source);
  const std::vector<Block> blocks = parsed.blocks();
  std::vector<std::string> names;
  const Block* accelerator = chosen(blocks, "accelerator", choice.accelerator, names);
  if (accelerator == nullptr) {
    throw ArgumentError(fmt::format("{} holds the accelerators {}: choose one with {}", source,
                                    fmt::join(names, ", "), spell::parameter("accelerator")));
  }
  names.clear();
  const Block* named = chosen(blocks, "parameters", choice.parameters, names);
  if (named == nullptr && !choice.parameters.empty()) {
    throw ArgumentError(fmt::format("{} has no $PARAMETERS named {}. It holds: {}", source,
                                    excerpt(choice.parameters), fmt::join(names, ", ")));
  }
  std::vector<const Block*> parameters;
  for (const Block& block : blocks) {
    if (named == nullptr ? block.kind == "parameters" : &block == named)
      parameters.push_back(&block);
  }

  Translator translator(parsed, *accelerator, source);
  translator.add_parameters(parameters);
  return fmt::format(
      "name = {}\n\n# A pair is [plus, minus]: GuineaPig's beams 2 and 1.\n[machine]\n{}\n{}",
      card::toml_string(accelerator->name.empty() ? "deck" : accelerator->name),
      translator.machine_table(), real_photon_isr);
}

}  // namespace beamgrid::guineapig
