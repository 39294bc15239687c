#include "tools/jobs/events/lhe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <future>
#include <map>
#include <span>
#include <utility>

#include "beamgrid/sampling.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/events/origin_check.hpp"
#include "tools/jobs/events/reweight.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/parallel.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {
namespace {

/// What the events of a group share, so that an event and its counter-events get the same y and
/// the same recoil.
struct GroupDraw {
  std::array<double, 5> random{};
  std::uint64_t recoil_seed = 0;
  Blur blur;
};

/// An event of the current batch, with all that is computed for it.
struct Item {
  LheEvent event;
  EventCollision collision;
  const Recovery* recovery = nullptr;
  GroupDraw draw;
  Recovered recovered;
  std::vector<double> weights;
  std::string output;
};

/// The events of a file, a limited number at a time.
class EventBatches {
 public:
  explicit EventBatches(LheReader& reader) : reader_(reader), items_(most_events) {}

  std::span<Item> next() {
    std::size_t count = 0;
    for (std::size_t bytes = 0; more_ && count < most_events && bytes < most_bytes; ++count) {
      more_ = reader_.next(items_[count].event);
      if (!more_) rest_ = items_[count].event.text;
      if (!more_) break;
      bytes += items_[count].event.text.size();
    }
    return {items_.data(), count};
  }
  /// The text after the last event, once that has been read.
  const std::string& rest() const { return rest_; }

 private:
  static constexpr std::size_t most_events = 1024;
  static constexpr std::size_t most_bytes = std::size_t{1} << 23;

  LheReader& reader_;
  std::vector<Item> items_;
  bool more_ = true;
  std::string rest_;
};

class Recoverer {
 public:
  /// Prepares the first batch too, since that shows what the file holds.
  Recoverer(const Grid& grid, const LheReader& reader, const LheOptions& options,
            std::span<Item> first)
      : grid_(grid),
        reader_(reader),
        options_(options),
        run_(grid.metadata(), reader, first.front().event, options.any_energy),
        uniform_(options.seed) {
    for (const Variation& other : options.other_grids)
      reweightings_.emplace_back(grid, run_, other, options.any_energy);
    prepare(first);
    add_variations(first);
    for (const Reweighting& other : reweightings_)
      names_.push_back({"beamgrid_" + other.variation().name, other.variation().change});
    origin_.emplace(grid, group_.blur.sum);
    for (const Beam beam : both_beams) {
      const auto whole = [&](const Item& item) { return enters_whole(beam, item); };
      named_[beam] = std::ranges::all_of(first, whole) ? pdg::photon
                                                       : beam_lepton(beam, grid.metadata().lepton);
    }
  }

  /// The file's text up to its first event.
  std::string head() {
    std::vector<TextEdit> edits = reader_.add_to_header(
        fmt::format("<beamgrid_run>\n{}, seed {}\n</beamgrid_run>\n",
                    xml_text(printable(options_.grid_identity)), options_.seed),
        names_);
    const Metadata& grid = grid_.metadata();
    for (const Beam beam : both_beams) {
      const LheBeam& stated = reader_.beams()[run_.beams().side(beam)];
      if (shows_isr() && stated.id != named_[beam])
        edits.push_back({stated.id_text, std::to_string(named_[beam])});
      if (raised(beam) == 1) continue;
      const double nominal = stated.energy / raised(beam);
      const double exact = grid.nominal_energy[beam] * head_on_factor(grid.crossing_angle);
      const bool own = std::abs(nominal / exact - 1) <= energy_slack;
      edits.push_back({stated.energy_text, fmt::format("{:.10e}", own ? exact : nominal)});
    }
    std::string text;
    append_edited(text, reader_.head(), std::move(edits));
    return text;
  }

  /// The part of the work that must see the events in order.
  void prepare(std::span<Item> batch) {
    for (Item& item : batch) at_event(item, [&] { inspect(item); });
    for (Item& item : batch) {
      if (!item.event.continues_group) {
        group_ = {uniform_.take<5>(), 0, blur()};
        if (options_.recoil) group_.recoil_seed = static_cast<std::uint64_t>(uniform_() * 0x1p52);
      }
      item.draw = group_;
      locate_collision(item);
    }
  }

  /// Does the rest of the work in parallel, and appends the events to `text`.
  void finish(std::span<Item> batch, std::string& text) {
    parallel_for(batch.size(), options_.threads,
                 [&](std::size_t k) { at_event(batch[k], [&] { write_event(batch[k]); }); });
    for (const Item& item : batch) {
      text += item.output;
      count(item);
    }
  }

  std::uint64_t events() const { return events_; }

  LheReport report() const {
    LheReport report{.events = events_, .loss = {}};
    for (const Beam beam : both_beams)
      report.loss[beam] = 1 - (1 - loss_[beam] / static_cast<double>(events_)) * raised(beam);
    origin_->finish();
    for (std::size_t k = 0; k < names_.size(); ++k) {
      const Reweighting& other = reweightings_[k];
      report.weights.push_back({names_[k].id, other.sum() / own_sum_, other.effective_events()});
      other.check_coverage();
    }
    if (!names_.empty() && shows_isr()) {
      warn(
          "the further weights are right for the hard process. How its loss is shared between the "
          "beam and the photons stays that of the events' own grid");
    }
    if (unlike_beams_ > 0) {
      warn(fmt::format(
          "{} events start from a beam photon where <init> names a lepton, or the reverse. Pythia "
          "rejects them for their charge, unless it is given Check:event = off",
          unlike_beams_));
    }
    if (with_y_weight_ > 0) {
      warn(fmt::format(
          "{} events lie where a density changes sign. In a distribution of y, multiply "
          "their weights by their attribute y_weight",
          with_y_weight_));
    }
    return report;
  }

 private:
  bool shows_isr() const { return options_.photons || options_.recoil; }
  static bool has_weight(const Recovered& found) { return std::abs(found.weight - 1) > 1e-6; }

  /// Whether the event's parton in this beam is a photon that can only be one of beamstrahlung.
  bool enters_whole(Beam beam, const Item& item) const {
    return item.collision.incoming.partons[beam] == pdg::photon &&
           !detail::Access::data(grid_).table(beam, pdg::photon, Kind::isr);
  }

  /// The beam energy of the input over that of the output.
  double raised(Beam beam) const {
    return options_.recoil ? raised_by_folding(grid_.metadata(), beam) : 1;
  }

  /// Runs `step`, and adds the event's file and line to any error that it throws.
  template <class Step>
  void at_event(const Item& item, const Step& step) const {
    try {
      step();
    } catch (const Error& error) {
      throw FileError(fmt::format("{}:{}: {}", reader_.name(), item.event.line, error.cause()));
    }
  }

  /// Where the grid holds a parton with the event's helicity, that state takes the parton's place.
  void name_states(Incoming& incoming) const {
    for (const Beam beam : both_beams) {
      for (const int held : grid_.metadata().partons[beam]) {
        if (is_state(held) && pdg_code(held) == incoming.partons[beam] &&
            helicity_of(held) == incoming.helicity[beam])
          incoming.partons[beam] = held;
      }
    }
  }

  void inspect(Item& item) {
    if (item.event.has_y)
      throw FileError("the event has y_plus already: start from the generator's own file");
    Incoming& incoming = item.collision.incoming = find_incoming(item.event, run_.beams());
    if (!shows_isr()) name_states(incoming);
    const auto [plus, minus] = incoming.partons;
    for (const Beam beam : both_beams) {
      const int parton = incoming.partons[beam];
      if (!shows_isr() || parton == pdg::photon ||
          parton == beam_lepton(beam, grid_.metadata().lepton))
        continue;
      throw FileError(fmt::format(
          "{} needs each beam's own lepton or a photon, but the event has the partons {} and {}",
          spell::setting(options_.recoil ? "recoil" : "photons"), plus, minus));
    }
    if (grid_.metadata().has_isr)
      item.recovery =
          &recoveries_.try_emplace({plus, minus}, grid_, incoming.partons).first->second;
    // No x exceeds 1, so the largest excess so far measures the error of the generator's boost.
    boost_error_ = std::max({boost_error_, incoming.x.plus - 1, incoming.x.minus - 1});
    digits_ = std::max(digits_, item.event.digits);
  }

  /// The precision of x, to judge by the events so far.
  Blur blur() const {
    // Few events are rounded across the edge of a zone that is this much wider than the rounding.
    constexpr double margin = 20;
    const double sum = margin * std::max(rounding_error(digits_), run_.energy_error());
    if (sum < 2 * Blur::finest_sum) return {boost_error_};
    return {std::max(boost_error_, sum / 4), sum};
  }

  void locate_collision(Item& item) const {
    EventCollision& collision = item.collision;
    const Incoming& incoming = collision.incoming;
    const PerBeam<double>& energy = run_.beams().energy;
    collision.mass = 2 * std::sqrt(incoming.tau() * energy.plus * energy.minus);
    collision.mu = run_.scale_of(item.event, collision.mass);
    const PerBeam<double> a{-std::log(incoming.x.plus), -std::log(incoming.x.minus)};
    collision.a = a;
    collision.blur = item.draw.blur;

    // <pdfrwt> has x+/x- free of the boost's error, while the momenta give more digits of x+x-.
    const auto& plus = item.event.densities[run_.beams().side(Beam::plus)];
    const auto& minus = item.event.densities[run_.beams().side(Beam::minus)];
    if (!plus || !minus || plus->id != incoming.partons.plus || minus->id != incoming.partons.minus)
      return;
    const double shift = (std::log(minus->x / plus->x) - (a.plus - a.minus)) / 2;
    if (!(std::abs(shift) < largest_blur)) return;
    collision.a = {a.plus + shift, a.minus - shift};
    // Next to 1, an x of the form 0.999... is rounded ten times more finely than the general bound.
    collision.blur.each =
        std::max(rounding_error(std::max(plus->digits, minus->digits) + 1), collision.blur.sum / 4);
  }

  /// A variation applies if it changes the weight of one of these events.
  void add_variations(std::span<const Item> events) {
    std::vector<std::string> idle;
    for (const Variation& variation : options_.variations) {
      const Reweighting other(grid_, run_, variation, options_.any_energy);
      const auto changes = [&](const Item& item) {
        const EventCollision& collision = item.collision;
        double factor = 1;
        at_event(item, [&] {
          factor = other.factor(collision, hidden_points(collision.a, collision.blur));
        });
        return own_leptons(grid_.metadata(), collision.incoming.partons) ||
               std::abs(factor - 1) > 10 * std::max(grid_.metadata().accuracy, 1e-8);
      };
      if (std::ranges::any_of(events, changes)) {
        reweightings_.push_back(other);
      } else {
        idle.push_back(variation.name);
      }
    }
    if (idle.empty()) return;
    warn(fmt::format(
        "the variations {} do not apply to the events' partons, and are left out. They vary the "
        "leptons and their ISR, and not the photons of beamstrahlung",
        fmt::join(idle, ", ")));
  }

  /// Sets `item.recovered` and `item.weights`, and returns the x from which y was drawn.
  PerBeam<Fraction> recover(Item& item) const {
    const EventCollision& collision = item.collision;
    item.weights.clear();
    if (!reweightings_.empty()) {
      const std::vector<HiddenPoint> points = hidden_points(collision.a, collision.blur);
      for (const Reweighting& other : reweightings_)
        item.weights.push_back(item.event.weight * other.factor(collision, points));
    }
    const Scale scale = collision.scale_in(grid_.metadata());
    const auto& r = item.draw.random;
    const PerBeam<Fraction> x = resolve_blur(grid_, collision.incoming.partons, scale, collision.a,
                                             item.recovery ? collision.blur : Blur(), {r[0], r[1]});
    // Without ISR, y is x.
    item.recovered = item.recovery ? item.recovery->draw({r[2], r[3], r[4]}, x.plus, x.minus, scale)
                                   : Recovered{.y = x};
    return x;
  }

  void write_event(Item& item) const {
    const PerBeam<Fraction> x = recover(item);
    const Recovered& found = item.recovered;
    std::string attributes =
        fmt::format(R"(y_plus="{}" y_minus="{}")", found.y.plus.x() * raised(Beam::plus),
                    found.y.minus.x() * raised(Beam::minus));
    if (has_weight(found)) attributes += fmt::format(R"( y_weight="{}")", found.weight);
    LheEvent& event = item.event;
    const Incoming& incoming = item.collision.incoming;
    std::vector<LheParticle> remnants;
    if (shows_isr()) {
      const PerBeam<int> particles =
          item.recovery ? grid_.metadata().components[found.component].particle : incoming.partons;
      remnants = radiate(event, incoming, run_.beams(), particles, x, found.y);
    }
    if (options_.recoil) {
      Uniform own(item.draw.recoil_seed);
      recoil(event, incoming, remnants, particle_of(grid_.metadata().lepton).mass, own);
    }
    std::vector<TextEdit> edits = record_edits(event, remnants);
    const std::size_t place = options_.y_element ? event.end : event.attributes.end;
    edits.push_back({{place, place},
                     options_.y_element ? "<beamgrid " + attributes + "/>\n" : ' ' + attributes});
    if (!names_.empty()) edits.push_back(weights_edit(event, names_, item.weights));
    item.output.clear();
    append_edited(item.output, event.text, std::move(edits));
  }

  void count(const Item& item) {
    const EventCollision& collision = item.collision;
    ++events_;
    own_sum_ += item.event.weight;
    for (std::size_t k = 0; k < reweightings_.size(); ++k)
      reweightings_[k].count(collision, item.weights[k], item.event.continues_group);
    if (own_leptons(grid_.metadata(), collision.incoming.partons)) {
      origin_->add(collision.incoming.tau(), item.event.weight,
                   std::sqrt(collision.scale_in(grid_.metadata()).mu2()));
    }
    if (has_weight(item.recovered)) ++with_y_weight_;
    const auto unlike = [&](Beam beam) {
      return item.event.particles[collision.incoming.index[beam]].id != named_[beam];
    };
    if (shows_isr() && std::ranges::any_of(both_beams, unlike)) ++unlike_beams_;
    for (const Beam beam : both_beams) loss_[beam] += item.recovered.y[beam].omx();
  }

  Grid grid_;
  const LheReader& reader_;
  const LheOptions& options_;
  GeneratorRun run_;
  Uniform uniform_;
  std::map<std::pair<int, int>, Recovery> recoveries_;
  std::vector<Reweighting> reweightings_;
  std::vector<LheWeight> names_;
  /// What <init> names as the beams once the remnants are written, whatever the generator called
  /// them.
  PerBeam<int> named_;

  double boost_error_ = 0;
  int digits_ = 0;
  GroupDraw group_;

  std::uint64_t events_ = 0;
  std::uint64_t with_y_weight_ = 0;
  std::uint64_t unlike_beams_ = 0;
  double own_sum_ = 0;
  PerBeam<double> loss_;
  std::optional<OriginCheck> origin_;
};

}  // namespace

LheReport recover_events(const Grid& grid, LheReader& reader, const LheOptions& options,
                         const std::function<void(std::string_view)>& write) {
  EventBatches batches(reader);
  std::span<Item> batch = batches.next();
  if (batch.empty()) throw FileError(reader.name() + " holds no event");
  Recoverer recoverer(grid, reader, options, batch);
  std::string text = recoverer.head();
  // One batch is written, and perhaps compressed, while the next is read.
  std::future<void> writing;
  while (!batch.empty()) {
    recoverer.finish(batch, text);
    options.progress(recoverer.events());
    if (writing.valid()) writing.get();
    const std::size_t size = text.size();
    writing = std::async(options.threads > 1 ? std::launch::async : std::launch::deferred,
                         [&write, piece = std::exchange(text, {})] { write(piece); });
    text.reserve(size + size / 8);
    recoverer.prepare(batch = batches.next());
  }
  writing.get();
  write(batches.rest());
  return recoverer.report();
}

}  // namespace beamgrid
