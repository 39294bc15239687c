#include "formats/card/keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <concepts>

#include "formats/card/profile_function.hpp"
#include "formats/card/toml_text.hpp"

namespace beamgrid::card {
namespace {

constexpr double smallest_x_min = 1e-20;
constexpr double largest_x_min = 0.49;
constexpr double smallest_mu = 1e-6;

template <class T>
ValueText as_toml(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) return toml_number(value);
  if constexpr (std::same_as<T, std::optional<double>>)
    return value ? as_toml(*value) : std::nullopt;
  if constexpr (std::same_as<T, std::string>) return toml_string(value);
  if constexpr (std::same_as<T, std::vector<double>>) return toml_numbers(value);
  if constexpr (std::same_as<T, std::vector<std::string>>)
    return value.empty() ? ValueText() : toml_strings(value);
  if constexpr (std::same_as<T, Spread>) return spread_text(value);
}

template <class T>
ValueText as_toml(const PerBeam<T>& value) {
  const std::string plus = as_toml(value.plus).value_or("");
  const std::string minus = as_toml(value.minus).value_or("");
  return plus == minus ? plus : fmt::format("[{}, {}]", plus, minus);
}

// The kinds of row. `path` leads from a Card to the member that holds the key's value.

/// `read` takes the Entry, and the Card too if it checks the value against earlier keys.
template <auto... path, class Read>
Key row(const char* section, const char* name, Read read, Key::Shape shape = Key::Shape::other) {
  const auto store = [read](const Entry& entry, Card& card) {
    if constexpr (std::invocable<Read, Entry>) {
      (card.*....*path) = std::invoke(read, entry);
    } else {
      (card.*....*path) = read(entry, card);
    }
  };
  return {section, name, store, [](const Card& card) { return as_toml((card.*....*path)); }, shape};
}

template <auto... path, class Words>
Key choice_row(const char* section, const char* name, const Words& words) {
  return {section, name,
          [&words](const Entry& entry, Card& card) { (card.*....*path) = entry.choice(words); },
          [&words](const Card& card) { return toml_string(word_for((card.*....*path), words)); }};
}

/// A key that is false by default. `problem` says why it can't be true, if there is a reason.
template <auto... path>
Key switch_row(const char* section, const char* name,
               std::optional<std::string> (*problem)(const Card&) = nullptr) {
  const auto store = [problem](const Entry& entry, Card& card) {
    (card.*....*path) = entry.boolean();
    if (!entry.boolean() || problem == nullptr) return;
    if (const auto cause = problem(card)) entry.refuse(*cause);
  };
  return {section, name, store,
          [](const Card& card) { return (card.*....*path) ? "true" : ValueText(); }};
}

Key of_model(IsrModel model, Key key) {
  key.model = model;
  return key;
}

Key written_if(bool (*needed)(const Card&), Key key) {
  key.write = [needed, write = key.write](const Card& card) {
    return needed(card) ? write(card) : std::nullopt;
  };
  return key;
}

// The checks of single values.

auto real_within(double low, double high) {
  return [=](const Entry& entry) { return entry.within(low, high); };
}

std::string read_name(const Entry& entry) {
  if (const auto problem = name_problem(entry.text())) entry.refuse(*problem);
  return entry.text();
}

std::vector<std::string> read_citations(const Entry& entry) {
  constexpr std::size_t most_citations = 100;
  std::vector<std::string> citations;
  for (const Entry& item : entry.items(most_citations)) citations.push_back(item.text());
  return citations;
}

PerBeam<double> read_beam_energies(const Entry& entry) {
  const PerBeam<Entry> each = entry.per_beam();
  return {each.plus.positive(energy_units), each.minus.positive(energy_units)};
}

Spread read_spread(const Entry& entry) {
  constexpr std::size_t most_points = 10000;
  Spread spread;
  if (!entry.node().is_table()) {
    if (entry.node().value_or(std::string()).find("eV") != std::string::npos) {
      entry.refuse(
          "is relative, and for one beam: write \"0.15%\", say. A spread of √s in GeV is √2 × the "
          "beam's energy × this");
    }
    spread.sigma = entry.number();
    if (spread.sigma < 0 || spread.sigma > 0.1) {
      entry.refuse("must be from 0 to 0.1. It is relative: 0.15% is 0.0015, or \"0.15%\"");
    }
    return spread;
  }
  const Section shape = entry.section({"factor", "density"});
  const Entry factor = shape.required("factor");
  const Entry density = shape.required("density");
  spread.factor = factor.rising_numbers(most_points);
  spread.density = density.numbers(most_points);
  if (spread.factor.front() <= 0 || spread.factor.back() > 2) {
    factor.refuse("must lie above 0 and at most at 2. It multiplies y, so it lies around 1");
  }
  if (spread.density.size() != spread.factor.size()) density.refuse("needs one number a factor");
  const auto [least, most] = std::minmax_element(spread.density.begin(), spread.density.end());
  if (*least < 0 || *most < 1e-100 || *most > 1e100) {
    density.refuse("must not be negative, nor zero everywhere, nor huge");
  }
  return spread;
}

PerBeam<Spread> read_spreads(const Entry& entry) {
  return {read_spread(entry.per_beam().plus), read_spread(entry.per_beam().minus)};
}

double read_correlation(const Entry& entry, const Card& card) {
  if (entry.within(-1, 1) != 0 && (card.spread.plus.sigma == 0 || card.spread.minus.sigma == 0))
    entry.refuse("needs a Gaussian `spread` on both beams");
  return entry.number();
}

double read_spread_scale(const Entry& entry, const Card& card) {
  const double scale = entry.within(0, 100);
  for (const Spread& spread : {scaled(card.spread.plus, scale), scaled(card.spread.minus, scale)}) {
    if (spread.sigma > 0.1 ||
        (!spread.factor.empty() && (spread.factor.front() <= 0 || spread.factor.back() > 2)))
      entry.refuse("makes the spread wider than a card's may be");
  }
  return scale;
}

double read_crossing_angle(const Entry& entry) {
  const double angle = entry.number(angle_units);
  if (angle >= 0 && angle <= 1) return angle;
  entry.refuse(
      R"(must be from 0 to 1. It is the full angle in radians, or has a unit, as "83 mrad")");
}

// Without a spread there is nothing to fold, and the key has no effect.
void read_fold_spread(const Entry& entry, Card& card) {
  card.fold_spread = entry.boolean() && has_spread(card);
  if (!card.fold_spread) return;
  if (const auto problem = folding_problem(card)) entry.refuse(*problem);
}

// People write the electron's polarisation first, but a card's lists are [plus, minus]. So a list
// is refused here.
void read_polarisation(const Entry& entry, Card& card) {
  if (!entry.node().is_table()) {
    entry.refuse("must name its beams, as { minus = -0.8, plus = 0.3 }: minus is the electron's");
  }
  for (const auto& [beam, given] : entry.section({"minus", "plus"}).members()) {
    if (std::abs(given.number()) > 1)
      given.refuse("must be from -1 to 1. Write 80% as 0.8, or as \"80%\"");
    (beam == "plus" ? card.polarisation.plus : card.polarisation.minus) = given.number();
  }
}

double read_alpha(const Entry& entry) {
  if (entry.positive() > 1) entry.refuse("is α, not 1/α: write \"1/137.036\", say");
  return entry.number();
}

int read_ll_order(const Entry& entry) {
  if (!entry.node().is_string()) return entry.integer(1, 3);
  entry.refuse(R"(must be 1, 2 or 3 for model = "ll". "ll" and "nll" need model = "dglap")");
}

double read_qcd_scale(const Entry& entry) {
  const double scale = entry.positive(energy_units);
  if (scale >= 0.5 && scale <= 10) return scale;
  entry.refuse(
      "must be from 0.5 to 10 GeV. It is the scale at which QCD starts, above the pole of α_s");
}

std::optional<std::string> helicity_problem(const Card& card) {
  if (card.isr.dglap_order == DglapOrder::ll) return std::nullopt;
  return "the helicity densities are not available at NLL: set order = \"ll\"";
}

void read_mu_range(const Entry& entry, Card& card) {
  const std::vector<double> mu = entry.rising_numbers(2, energy_units);
  if (mu[0] < smallest_mu || mu[1] > largest_mu || mu[1] < 1.000001 * mu[0])
    entry.refuse(fmt::format("must be a range between {:g} and {:g} GeV", smallest_mu, largest_mu));
  card.nodes.mu2_min = mu[0] * mu[0];
  card.nodes.mu2_max = mu[1] * mu[1];
}

std::vector<double> read_x_nodes(const Entry& entry, Card& card) {
  std::vector<double> x = entry.rising_numbers(10000);
  if (x.front() < smallest_x_min || x.front() > largest_x_min || x.back() > 1) {
    entry.refuse(fmt::format("must start between {:g} and {:g}, and end at or below 1",
                             smallest_x_min, largest_x_min));
  }
  card.nodes.x_min = x.front();
  return x;
}

std::vector<double> read_mu2_nodes(const Entry& entry, Card& card) {
  std::vector<double> mu2 = entry.rising_numbers(1000);
  if (mu2.front() < smallest_mu * smallest_mu || mu2.back() > largest_mu * largest_mu) {
    entry.refuse(fmt::format("must lie between {:g} and {:g} GeV²", smallest_mu * smallest_mu,
                             largest_mu * largest_mu));
  }
  card.nodes.mu2_min = mu2.front();
  card.nodes.mu2_max = mu2.back();
  return mu2;
}

// The nodes of arXiv:2108.10261 as its tables have them: 100 in x, crowded at both ends, and 20
// equally spaced in ln μ².
void read_preset(const Entry& entry, Card& card) {
  entry.choice<bool>({{"paper", true}});
  NodesCard& nodes = card.nodes;
  constexpr int x_nodes = 100;
  constexpr int mu2_nodes = 20;
  constexpr double x_max = 1 - 1e-8;
  for (int k = 0; k < x_nodes; ++k) {
    const double t = k / (x_nodes - 1.0);
    nodes.x.push_back(nodes.x_min + (x_max - nodes.x_min) * t * t * (6 - 8 * t + 3 * t * t));
  }
  for (int k = 0; k < mu2_nodes; ++k) {
    const double t = k / (mu2_nodes - 1.0);
    nodes.mu2.push_back(nodes.mu2_min * std::pow(nodes.mu2_max / nodes.mu2_min, t));
  }
  nodes.mu2.back() = nodes.mu2_max;
}

std::vector<Key> make_keys() {
  using enum Key::Shape;
  const auto adaptive = [](const Card& card) { return card.nodes.adaptive(); };
  const auto fixed = [](const Card& card) { return !card.nodes.adaptive(); };
  constexpr auto isr = &Card::isr;
  constexpr auto nodes = &Card::nodes;
  return {
      row<&Card::name>("", "name", read_name, text),
      row<&Card::description>("", "description", &Entry::text, text),
      written_if([](const Card& card) { return !card.note.empty(); },
                 row<&Card::note>("", "note", &Entry::text, text)),
      row<&Card::citations>("", "citations", read_citations),

      choice_row<&Card::lepton>("beams", "lepton", lepton_words),
      written_if([](const Card& card) { return card.energy.plus != 0 || card.energy.minus != 0; },
                 row<&Card::energy>("beams", "energy", read_beam_energies, per_beam)),
      row<&Card::spread>("beams", "spread", read_spreads, per_beam),
      row<&Card::spread_correlation>("beams", "spread_correlation", read_correlation),
      row<&Card::crossing_angle>("beams", "crossing_angle", read_crossing_angle),
      row<&Card::scales, &Scales::spread>("beams", "spread_scale", read_spread_scale),
      row<&Card::scales, &Scales::loss>("beams", "loss_scale", real_within(0.1, 5)),
      row<&Card::scales, &Scales::emission>("beams", "emission_scale", real_within(0.01, 100)),
      {"beams", "fold_spread", read_fold_spread,
       [](const Card& card) { return fmt::format("{}", card.fold_spread); }},
      {"beams", "polarisation", read_polarisation,
       [](const Card& card) {
         return fmt::format("{{ minus = {}, plus = {} }}", card.polarisation.minus,
                            card.polarisation.plus);
       }},

      choice_row<isr, &IsrCard::model>("isr", "model", model_words),
      row<isr, &IsrCard::alpha>("isr", "alpha", read_alpha),
      row<isr, &IsrCard::mass>("isr", "mass",
                               [](const Entry& e) { return e.positive(energy_units); }),
      of_model(IsrModel::ll, row<isr, &IsrCard::ll_order>("isr", "order", read_ll_order)),
      of_model(IsrModel::ll, choice_row<isr, &IsrCard::scheme>("isr", "scheme", ll_scheme_words)),
      of_model(IsrModel::dglap,
               choice_row<isr, &IsrCard::dglap_order>("isr", "order", order_words)),
      of_model(IsrModel::dglap, choice_row<isr, &IsrCard::factorisation>("isr", "factorisation",
                                                                         factorisation_words)),
      of_model(IsrModel::dglap, choice_row<isr, &IsrCard::renormalisation>("isr", "renormalisation",
                                                                           renormalisation_words)),
      of_model(IsrModel::dglap,
               switch_row<isr, &IsrCard::helicity>("isr", "helicity", helicity_problem)),
      of_model(IsrModel::dglap,
               switch_row<isr, &IsrCard::resolved_photons>("isr", "resolved_photons")),
      of_model(IsrModel::radiator, choice_row<isr, &IsrCard::pairs>("isr", "pairs", pairs_words)),
      of_model(IsrModel::sm, row<isr, &IsrCard::qcd_scale>("isr", "qcd_scale", read_qcd_scale)),
      of_model(IsrModel::sm,
               switch_row<isr, &IsrCard::resolved_photons>("isr", "resolved_photons")),

      written_if(adaptive,
                 row<nodes, &NodesCard::tolerance>(
                     "nodes", "tolerance", real_within(smallest_tolerance, largest_tolerance))),
      written_if(adaptive, row<nodes, &NodesCard::x_min>(
                               "nodes", "x_min", real_within(smallest_x_min, largest_x_min))),
      written_if(
          adaptive,
          {"nodes", "mu", read_mu_range,
           [](const Card& card) {
             return toml_numbers({std::sqrt(card.nodes.mu2_min), std::sqrt(card.nodes.mu2_max)});
           }}),
      {"nodes", "preset", read_preset, [](const Card&) { return ValueText(); }},
      written_if(fixed, row<nodes, &NodesCard::x>("nodes", "x", read_x_nodes)),
      written_if(fixed, row<nodes, &NodesCard::mu2>("nodes", "mu2", read_mu2_nodes)),
      written_if(fixed, row<nodes, &NodesCard::degree>(
                            "nodes", "degree", [](const Entry& e) { return e.integer(1, 12); })),
  };
}

/// The row of a key that holds for the card's ISR model, or null.
const Key* key_for(const Card& card, std::string_view section, std::string_view name) {
  for (const Key& key : all_keys()) {
    if (key.section == section && key.name == name &&
        key.model.value_or(card.isr.model) == card.isr.model)
      return &key;
  }
  return nullptr;
}

}  // namespace

const std::vector<Key>& all_keys() {
  static const std::vector<Key> keys = make_keys();
  return keys;
}

const Key* find_key(std::string_view section, std::string_view name) {
  const auto found = std::ranges::find_if(
      all_keys(), [&](const Key& key) { return key.section == section && key.name == name; });
  return found == all_keys().end() ? nullptr : &*found;
}

std::vector<std::string> key_names(std::string_view section) {
  std::vector<std::string> names;
  for (const Key& key : all_keys()) {
    if (&key == find_key(section, key.name)) names.push_back(key.name);
  }
  return names;
}

ValueText value_text(const Card& card, std::string_view section, std::string_view name) {
  const Key* key = key_for(card, section, name);
  return key == nullptr ? std::nullopt : key->write(card);
}

void read_keys(const Section& table, std::string_view section, Card& card) {
  for (const std::string& name : key_names(section)) {
    const std::optional<Entry> entry = table.find(name);
    if (!entry) continue;
    const Key& first = *find_key(section, name);
    if (const Key* key = key_for(card, section, name)) {
      key->read(*entry, card);
    } else if (first.write(Card()) || entry->boolean()) {  // Any model takes a switch that is off.
      entry->refuse(fmt::format(R"(belongs to model = "{}", and has no meaning for model = "{}")",
                                word_for(first.model.value_or(card.isr.model), model_words),
                                word_for(card.isr.model, model_words)));
    }
  }
}

IsrCard read_isr(const Entry& isr) {
  Card card;
  read_keys(isr.section(key_names("isr")), "isr", card);
  return card.isr;
}

std::optional<std::string> folding_problem(const Card& card) {
  if (card.energy.plus == 0) return "folding raises the energy, so it needs `energy` under [beams]";
  if (card.spread_correlation != 0) {
    return "a spread with a spread_correlation can't be folded, since a profile belongs to one "
           "beam. xsec and sample apply it from a grid that is not folded";
  }
  for (const Spread& spread : {scaled_spreads(card).plus, scaled_spreads(card).minus}) {
    // Below this, the rounding of the raised energy shows.
    if (!spread.none() && folding_width(spread) < 1e-12) return "the spread is too narrow to fold";
  }
  return std::nullopt;
}

std::string spread_text(const Spread& spread) {
  if (spread.factor.empty()) return toml_number(spread.sigma);
  return fmt::format("{{ factor = {}, density = {} }}", toml_numbers(spread.factor),
                     toml_numbers(spread.density));
}

}  // namespace beamgrid::card
