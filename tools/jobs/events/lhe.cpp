#include "tools/jobs/events/lhe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <future>
#include <map>
#include <utility>

#include "beamgrid/sampling.hpp"
#include "formats/card/card.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/events/incoming.hpp"
#include "tools/jobs/events/origin_check.hpp"
#include "tools/jobs/events/reweight.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/parallel.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t batch_events = 1024;
constexpr std::size_t batch_bytes = std::size_t{1} << 23;
/// <pdfrwt> has eight digits.
constexpr double density_blur = 5e-9;

// Whether the events came through MadGraph's hook for beams. <init> then names the process's
// partons, or 9, in place of the beams' leptons, and the first beam is the positive one.
bool through_hook(const LheReader& reader) {
  return reader.setting("lpp1") == "9";
}

LheBeams beams_of(const LheReader& reader) {
  const auto& [first, second] = reader.beams();
  LheBeams beams{first.id < 0 || through_hook(reader) ? Beam::plus : Beam::minus, {}};
  beams.energy[beams.forward] = first.energy;
  beams.energy[other(beams.forward)] = second.energy;
  return beams;
}

LheBeams check_beams(const Metadata& grid, const LheReader& reader, const LheOptions& options) {
  const auto& [first, second] = reader.beams();
  if (!through_hook(reader) && (std::abs(first.id) != grid.lepton || second.id != -first.id)) {
    throw FileError(fmt::format("{} has the beams {} and {}, but grid {} has {} and {}",
                                reader.name(), first.id, second.id, grid.name, -grid.lepton,
                                grid.lepton));
  }
  if (reader.setting("lpp1") == "0" || reader.setting("lpp2") == "0") {
    throw FileError(reader.name() + " was made without a density: its run card has lpp = 0");
  }
  const LheBeams beams = beams_of(reader);
  for (const Beam beam : both_beams) {
    if (options.any_energy || !needs_its_energy(grid) ||
        std::abs(beams.energy[beam] / grid.energy[beam] - 1) <= energy_slack) {
      continue;
    }
    throw FileError(fmt::format(
        "{} has beams of {} GeV (positive lepton) and {} GeV, but grid {} has {:.12g} and {:.12g} "
        "GeV. Name the grid that made the events, which may be a folded one, or pass {}",
        reader.name(), beams.energy.plus, beams.energy.minus, grid.name, grid.energy.plus,
        grid.energy.minus, spell::setting("any_energy")));
  }
  return beams;
}

void warn_of_header(const Metadata& grid, const LheReader& reader) {
  const std::string label = lower_case(reader.setting("pdlabel").value_or(""));
  const std::vector<std::string> known = available_grids();
  if (label != grid.name && std::find(known.begin(), known.end(), label) != known.end()) {
    warn(fmt::format(
        "the events were made with pdlabel = {}, which names another grid than {}. y is right only "
        "with the grid that made them",
        label, grid.name));
  }
  if (has_spread(grid)) {
    warn(
        "the grid's energy spread is in neither its densities nor y. To have it, make the events "
        "with the grid of " +
        spell::job("build", {{"fold_spread"}}));
  }
}

/// An event of the current batch, with all that is computed for it.
struct Item {
  LheEvent event;
  Incoming incoming;
  const Recovery* recovery = nullptr;
  std::array<double, 5> random{};
  std::uint64_t recoil_seed = 0;
  double mu = 0;
  Recovered recovered;
  std::vector<double> weights;
  std::string output;
};

class Recoverer {
 public:
  Recoverer(const Grid& grid, const LheReader& reader, const LheOptions& options)
      : grid_(grid),
        options_(options),
        beams_(check_beams(grid.metadata(), reader, options)),
        uniform_(options.seed) {
    for (const Variation& other : options.weights) {
      reweightings_.emplace_back(grid, other, options.any_energy);
      names_.push_back({"beamgrid_" + other.name, other.change});
    }
    declarations_ = reader.declare(names_);
  }

  const std::vector<Reweighting>& reweightings() const { return reweightings_; }
  const std::vector<LheWeight>& names() const { return names_; }

  /// The beam energy of the input over that of the output.
  double raised(Beam beam) const {
    return options_.recoil ? raised_by_folding(grid_.metadata(), beam) : 1;
  }

  /// The edits of <header> and <init>. Once the ISR photons are written, <init> must name leptons
  /// as the beams, whatever the generator has called them.
  std::vector<TextEdit> head_edits(const LheReader& reader) const {
    std::vector<TextEdit> edits = declarations_;
    const Metadata& grid = grid_.metadata();
    for (const Beam beam : both_beams) {
      const LheBeam& stated = reader.beams()[beam == beams_.forward ? 0 : 1];
      const int lepton = beam_lepton(beam, grid.lepton);
      if ((options_.photons || options_.recoil) && stated.id != lepton)
        edits.push_back({stated.id_text, std::to_string(lepton)});
      if (raised(beam) == 1) continue;
      const double nominal = stated.energy / raised(beam);
      const double exact = grid.nominal_energy[beam] * head_on_factor(grid.crossing_angle);
      const bool own = std::abs(nominal / exact - 1) <= energy_slack;
      edits.push_back({stated.energy_text, fmt::format("{:.10e}", own ? exact : nominal)});
    }
    return edits;
  }

  /// The part of the work that must see the events in order. finish() does the rest, in parallel.
  void prepare(Item& item) {
    const LheEvent& event = item.event;
    const std::string_view text = event.text;
    if (text.find("y_plus=", event.attributes.begin) != npos) {
      throw FileError("the event has y_plus already: start from the generator's own file");
    }
    item.incoming = find_incoming(event, beams_);
    const auto [plus, minus] = item.incoming.partons;
    const int lepton = grid_.metadata().lepton;
    if ((options_.photons || options_.recoil) && (plus != -lepton || minus != lepton)) {
      throw FileError(
          fmt::format("{} needs the beams' own leptons, but the event has the partons {} and {}",
                      spell::setting(options_.recoil ? "recoil" : "photons"), plus, minus));
    }
    if (grid_.metadata().has_isr) {
      item.recovery =
          &recoveries_.try_emplace({plus, minus}, grid_, item.incoming.partons).first->second;
    }
    // No x exceeds 1, so the largest excess so far measures the error of the generator's boost.
    blur_ = std::max({blur_, item.incoming.x.plus - 1, item.incoming.x.minus - 1});
    item.random = uniform_.take<5>();
    if (options_.recoil) item.recoil_seed = static_cast<std::uint64_t>(uniform_() * 0x1p52);
  }

  void finish(Item& item) const {
    const PerBeam<Fraction> x = recover(item);
    const Recovered& found = item.recovered;
    std::string attributes =
        fmt::format(R"(y_plus="{}" y_minus="{}")", found.y.plus.x() * raised(Beam::plus),
                    found.y.minus.x() * raised(Beam::minus));
    if (has_weight(found)) attributes += fmt::format(R"( y_weight="{}")", found.weight);
    LheEvent& event = item.event;
    std::vector<LheParticle> photons;
    if (options_.photons || options_.recoil)
      photons = radiate(event, item.incoming, beams_, x, found.y);
    if (options_.recoil) {
      Uniform own(item.recoil_seed);
      recoil(event, item.incoming, photons, particle_of(grid_.metadata().lepton).mass, own);
    }
    std::vector<TextEdit> edits = record_edits(event, photons);
    const std::size_t place = options_.y_element ? event.end : event.attributes.end;
    edits.push_back({{place, place},
                     options_.y_element ? "<beamgrid " + attributes + "/>\n" : ' ' + attributes});
    if (!names_.empty()) edits.push_back(weights_edit(event, names_, item.weights));
    item.output.clear();
    append_edited(item.output, event.text, std::move(edits));
  }

  static bool has_weight(const Recovered& found) { return std::abs(found.weight - 1) > 1e-6; }

 private:
  /// Sets `item.recovered` and `item.weights`, and returns the x from which y was drawn.
  PerBeam<Fraction> recover(Item& item) const {
    PerBeam<double> a{-std::log(item.incoming.x.plus), -std::log(item.incoming.x.minus)};
    double blur = blur_;
    double mu = item.event.scale;
    if (mu <= 0) mu = 2 * std::sqrt(beams_.energy.plus * beams_.energy.minus);

    // <pdfrwt> has x+/x- free of the boost's error, while the momenta give more digits of x+x-.
    const auto& plus = item.event.densities[beams_.forward == Beam::plus ? 0 : 1];
    const auto& minus = item.event.densities[beams_.forward == Beam::plus ? 1 : 0];
    if (plus && minus && plus->id == item.incoming.partons.plus &&
        minus->id == item.incoming.partons.minus) {
      const double shift = (std::log(minus->x / plus->x) - (a.plus - a.minus)) / 2;
      if (std::abs(shift) < largest_blur) {
        a = {a.plus + shift, a.minus - shift};
        blur = density_blur;
        mu = std::sqrt(plus->mu * minus->mu);
      }
    }
    const Scale scale = Scale::from_mu(item.mu = mu);
    item.weights.clear();
    const auto points = reweightings_.empty() ? std::vector<HiddenPoint>() : hidden_points(a, blur);
    for (const Reweighting& other : reweightings_)
      item.weights.push_back(item.event.weight * other.factor(item.incoming.partons, points, mu));
    const auto& r = item.random;
    const PerBeam<Fraction> x = resolve_blur(grid_, item.incoming.partons, scale, a,
                                             item.recovery ? blur : 0, {r[0], r[1]});
    // Without ISR, y is x.
    item.recovered = item.recovery ? item.recovery->draw({r[2], r[3], r[4]}, x.plus, x.minus, scale)
                                   : Recovered{.y = x};
    return x;
  }

  Grid grid_;
  LheOptions options_;
  LheBeams beams_;
  Uniform uniform_;
  std::map<std::pair<int, int>, Recovery> recoveries_;
  double blur_ = 0;
  std::vector<Reweighting> reweightings_;
  std::vector<LheWeight> names_;
  std::vector<TextEdit> declarations_;
};

/// Sums each further weight over the events.
class WeightTally {
 public:
  explicit WeightTally(std::size_t count) : sums_(count), squares_(count) {}

  void add(const Item& item) {
    own_ += item.event.weight;
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      sums_[k] += item.weights[k];
      squares_[k] += item.weights[k] * item.weights[k];
    }
    if (const double tau = item.incoming.x.plus * item.incoming.x.minus; tau < lowest_tau_) {
      lowest_tau_ = tau;
      partons_ = item.incoming.partons;
      mu_ = item.mu;
    }
  }

  void report_to(LheReport& report, const Recoverer& recoverer) const {
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      report.weights.push_back({recoverer.names()[k].id, sums_[k] / own_,
                                squares_[k] > 0 ? sums_[k] * sums_[k] / squares_[k] : 0});
      recoverer.reweightings()[k].check_coverage(partons_, lowest_tau_, mu_);
    }
  }

 private:
  double own_ = 0;
  std::vector<double> sums_;
  std::vector<double> squares_;
  /// The τ, partons and scale of the event with the lowest mass.
  double lowest_tau_ = HUGE_VAL;
  PerBeam<int> partons_;
  double mu_ = 0;
};

/// Runs `step`, and adds the event's file and line to any error that it throws.
template <class Step>
void at_event(const LheReader& reader, const Item& item, const Step& step) {
  try {
    step();
  } catch (const Error& error) {
    throw FileError(fmt::format("{}:{}: {}", reader.name(), item.event.line, error.cause()));
  }
}

}  // namespace

bool made_with_folded(const Metadata& grid, const LheReader& reader) {
  if (!has_spread(grid) || grid.spread_correlation != 0) return false;
  const PerBeam<double> energy = beams_of(reader).energy;
  return std::ranges::all_of(both_beams, [&](Beam beam) {
    return std::abs(energy[beam] / (grid.energy[beam] * folding_factor(grid.spread[beam])) - 1) <=
               energy_slack &&
           (grid.spread[beam].none() ||
            std::abs(energy[beam] / grid.energy[beam] - 1) > energy_slack);
  });
}

LheReport recover_events(const Grid& grid, LheReader& reader, const LheOptions& options,
                         const std::function<void(std::string_view)>& write) {
  Recoverer recoverer(grid, reader, options);
  warn_of_header(grid.metadata(), reader);
  LheReport report;
  OriginCheck origin(grid);
  WeightTally tally(options.weights.size());
  std::uint64_t weighted = 0;
  std::vector<Item> batch(batch_events);
  std::string text;
  append_edited(text, reader.head(), recoverer.head_edits(reader));
  // One batch is written, and perhaps compressed, while the next is read.
  std::future<void> writing;
  for (bool more = true; more;) {
    std::size_t count = 0;
    std::size_t bytes = 0;
    for (; count < batch.size() && bytes < batch_bytes; ++count) {
      Item& item = batch[count];
      more = reader.next(item.event);
      if (!more) break;
      at_event(reader, item, [&] { recoverer.prepare(item); });
      bytes += item.event.text.size();
    }
    parallel_for(count, options.threads, [&](std::size_t k) {
      at_event(reader, batch[k], [&] { recoverer.finish(batch[k]); });
    });
    text.reserve(text.size() + 2 * bytes);
    for (std::size_t k = 0; k < count; ++k) {
      text += batch[k].output;
      tally.add(batch[k]);
      if (const Incoming& in = batch[k].incoming; own_leptons(grid.metadata(), in.partons)) {
        origin.add(in.x.plus * in.x.minus, batch[k].event.weight, batch[k].mu);
      }
      weighted += Recoverer::has_weight(batch[k].recovered);
      for (const Beam beam : both_beams) report.loss[beam] += batch[k].recovered.y[beam].omx();
    }
    if (!more) text += batch[count].event.text;
    report.events += count;
    options.progress(report.events);
    if (writing.valid()) writing.get();
    writing = std::async(options.threads > 1 ? std::launch::async : std::launch::deferred,
                         [&write, piece = std::exchange(text, {})] { write(piece); });
  }
  writing.get();

  if (report.events == 0) throw FileError(reader.name() + " holds no event");
  for (const Beam beam : both_beams) {
    report.loss[beam] =
        1 - (1 - report.loss[beam] / static_cast<double>(report.events)) * recoverer.raised(beam);
  }
  origin.finish();
  tally.report_to(report, recoverer);
  if (!options.weights.empty() && (options.photons || options.recoil))
    warn(
        "the further weights are right for the hard process. How its loss is shared between the "
        "beam and the photons stays that of the events' own grid");
  if (weighted > 0) {
    warn(
        fmt::format("{} events lie where a density changes sign. In a distribution of y, multiply "
                    "their weights by their attribute y_weight",
                    weighted));
  }
  return report;
}

}  // namespace beamgrid
