#include "formats/beams/event_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>
#include <set>
#include <vector>

#include "beamgrid/error.hpp"
#include "formats/beams/bins.hpp"
#include "formats/beams/event_columns.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid {
namespace {

constexpr double largest_weight = 1e100;
constexpr double smallest_weight = 1e-100;
/// The number of rows that are read to tell events from a histogram, and the fewest that suffice.
constexpr std::size_t first_rows = 2 * most_bins_an_axis;
constexpr std::size_t fewest_rows = 9;

/// A row's numbers, in the file's own unit.
struct Row {
  Event event;
  PerBeam<double> upper;
  std::size_t line = 0;
};

template <class Value>
std::vector<double> distinct(const std::vector<Row>& rows, const Value& value) {
  std::set<double> values;
  for (const Row& row : rows) values.insert(value(row));
  return {values.begin(), values.end()};
}

/// Hands rows to a sink as events in GeV, and counts them.
class Batcher {
 public:
  Batcher(const EventSink& sink, PerBeam<double> unit, std::function<std::string(const Row&)> place)
      : sink_(sink), unit_(unit), place_(std::move(place)) {}

  void take(const Row& row) {
    const PerBeam<double>& written = row.event.energy;
    const bool pair_produced = written.minus < 0 || written.plus < 0;
    count_.pair_produced += pair_produced ? 1 : 0;
    if (pair_produced || row.event.weight < smallest_weight) return;
    Event& event = batch_.emplace_back(row.event);
    // Counting digits is slow: after the first rows, only every 61st is examined, a prime that
    // matches no pattern of the file.
    const bool sampled = count_.events < 5 * first_rows || count_.events % 61 == 0;
    for (const Beam beam : both_beams) {
      if (sampled) rounding_.note_digits(written[beam]);
      event.energy[beam] *= unit_[beam];
      lowest_[beam] = std::min(lowest_[beam], event.energy[beam]);
      if (event.energy[beam] <= count_.highest[beam]) continue;
      count_.highest[beam] = event.energy[beam];
      count_.highest_place[beam] = place_(row);
    }
    if (++count_.events % events_a_batch != 0) return;
    sink_(batch_);
    batch_.clear();
  }

  EventCount finish(bool weighted) {
    sink_(batch_);
    // A run with nothing but its peak shows few digits, and has GuineaPig's six all the same.
    if (lowest_.plus == count_.highest.plus && lowest_.minus == count_.highest.minus) {
      rounding_ = {1, std::max(rounding_.digits, 6), 20, {}};
    }
    count_.rounding = {rounding_, rounding_};
    count_.weighted = weighted;
    return count_;
  }

 private:
  const EventSink& sink_;
  PerBeam<double> unit_;
  std::function<std::string(const Row&)> place_;
  EventCount count_;
  /// One for both beams: they are written in one format, and one may show only its nominal energy.
  Rounding rounding_;
  PerBeam<double> lowest_{HUGE_VAL, HUGE_VAL};
  std::vector<Event> batch_;
};

class EventTable {
 public:
  /// Reads the first rows, and refuses a table of another kind.
  EventTable(LineReader lines, const EventTableOptions& options)
      : table_(std::move(lines)), columns_(find_event_columns(table_, options.columns)) {
    if (options.place_in_bin) columns_.place_in_bin = options.place_in_bin;
    read_rows(first_rows);
    if (rows_.size() >= fewest_rows && !columns_.named) refuse_other_kinds();
    const bool fractions =
        columns_.fractions || (!columns_.unit && !options.unit && ends_near_one(options.nominal));
    unit_ = fractions ? options.nominal
                      : columns_.unit.value_or(options.unit.value_or(PerBeam<double>{1, 1}));
  }

  EventCount read(PerBeam<double> nominal, const EventSink& sink) {
    const std::optional<BinnedLuminosity> bins = as_histogram(nominal);
    EventCount count = bins ? bins->stream(table_.name(), nominal, sink) : stream_events(sink);
    for (const Beam beam : both_beams) count.rounding[beam].unit = unit_[beam];
    count.lepton = columns_.lepton;
    const char* position = place_ == 0   ? "lower edges"
                           : place_ == 1 ? "upper edges"
                                         : "bin centres";
    count.reading = fmt::format(
        "{} of beam minus from column {} and of beam plus from column {}, in units of {:g} GeV, {}",
        bins ? position : "energies", columns_.energy.minus + 1, columns_.energy.plus + 1,
        unit_.minus,
        columns_.weight ? fmt::format("with weights from column {}", *columns_.weight + 1)
                        : "with no weights");
    if (bins) count.place_in_bin = place_;
    if (bins && assumed_) {
      count.doubt = fmt::format(
          "{} does not say where its energies stand in their bins. They are taken for {}: {} "
          "settles it",
          table_.name(), position, spell::parameter("bin_energy"));
    }
    return count;
  }

 private:
  std::string place(const Row& row) const { return fmt::format("{}:{}", table_.name(), row.line); }

  std::vector<double> energies(Beam beam) const {
    return distinct(rows_, [beam](const Row& row) { return row.event.energy[beam]; });
  }

  bool next(Row& row) {
    if (!table_.next()) return false;
    const PerBeam<std::size_t>& energy = columns_.energy;
    if (energy.minus == 0 && energy.plus == 1 && columns_.weight.value_or(2) == 2) {
      double values[] = {0, 0, 1};
      table_.leading_numbers(std::span(values, columns_.weight ? 3 : 2));
      row.event = {{.plus = values[1], .minus = values[0]}, values[2]};
    } else {
      row.event = {{table_.number(energy.plus), table_.number(energy.minus)},
                   columns_.weight ? table_.number(*columns_.weight) : 1};
    }
    if (const auto& upper = columns_.upper)
      row.upper = {table_.number(upper->plus), table_.number(upper->minus)};
    row.line = table_.line();
    table_.check_length();
    return true;
  }

  void read_rows(std::size_t count) {
    for (Row row; rows_.size() < count && next(row);) rows_.push_back(row);
  }

  void refuse_other_kinds() const {
    const auto skips = [](const Row& a, const Row& b) {
      return b.event.energy.minus != a.event.energy.minus + 1;
    };
    if (table_.columns() > 2 && rows_[0].event.energy.minus <= 1 &&
        std::ranges::adjacent_find(rows_, skips) == rows_.end()) {
      throw FileError(fmt::format("{}: its first column counts the rows. {}", table_.name(),
                                  how_to_name_energies()));
    }
    // Pair-produced leptons are negative too, but they are few and soft.
    constexpr double least_positive = 0.3;
    double sum = 0;
    double magnitude = 0;
    for (const Row& row : rows_) {
      sum += row.event.energy.plus;
      magnitude += std::abs(row.event.energy.plus);
    }
    if (sum < least_positive * magnitude) {
      throw FileError(fmt::format(
          "{} is no luminosity file: its second column has both signs, as a position or an angle "
          "has. GuineaPig's beam1.dat, photon.dat and pairs.dat list single particles after the "
          "collision. Give lumi.ee.out, which do_lumi=1 writes",
          table_.name()));
    }
    const auto edges = even_edges(energies(Beam::minus), 0);
    const auto first = [](const Row& row) { return row.event.energy.minus; };
    if (edges && edges->size() == rows_.size() + 1 && std::ranges::is_sorted(rows_, {}, first)) {
      refuse_spectrum_in_root_s(table_.name(), "its first column rises in equal steps");
    }
  }

  /// Whether the numbers are fractions, as in WHIZARD's beam_events, and can't be GeV.
  bool ends_near_one(PerBeam<double> nominal) const {
    // The range that an energy spread can cover.
    const auto near_one = [](double y) { return y > 0.8 && y < 1.25; };
    return !rows_.empty() && std::ranges::all_of(both_beams, [&](Beam beam) {
      return near_one(energies(beam).back()) && nominal[beam] > 0 && !near_one(nominal[beam]);
    });
  }

  void check_weight(const Row& row) const {
    if (row.event.weight >= 0 && row.event.weight <= largest_weight) return;
    throw FileError(fmt::format(
        "{}: the weight is {}, and must be from 0 to {}. If column {} is no weight, give {}",
        place(row), row.event.weight, largest_weight, columns_.weight.value_or(0) + 1,
        spell::setting("weight_column", "0")));
  }

  /// A histogram has each pair of energies once, and each single energy again and again.
  bool looks_binned() const {
    if (columns_.upper) return true;
    std::set<std::pair<double, double>> pairs;
    for (const Row& row : rows_) pairs.emplace(row.event.energy.minus, row.event.energy.plus);
    const auto [few, many] =
        std::minmax({energies(Beam::minus).size(), energies(Beam::plus).size()});
    return rows_.size() >= fewest_rows && pairs.size() == rows_.size() && few > 1 &&
           3 * few <= rows_.size() && many <= most_bins_an_axis;
  }

  /// Whether the δ peak has a bin to itself, as it does if the table gives lower edges. With n_k
  /// the content of the k-th bin below the peak, (1-y)^(-2/3) gives n_1 n_3 / n_2² = 2.7 in that
  /// case, and 1.2 if the table gives centres or upper edges.
  bool tail_starts_below(Beam beam, double peak, double width) const {
    std::array<double, 4> sums{};
    for (const Row& row : rows_) {
      const double steps = std::round((peak - row.event.energy[beam]) / width);
      if (steps >= 0 && steps < 4) sums[static_cast<std::size_t>(steps)] += row.event.weight;
    }
    return sums[1] * sums[3] > 1.9 * sums[2] * sums[2];
  }

  /// Finds whether a histogram's energies are lower edges, centres or upper edges. An energy of 0
  /// must be a lower edge, and a nominal energy between two values implies centres. Otherwise the
  /// position is guessed from the bin of the peak.
  void find_place(PerBeam<double> nominal) {
    place_ = columns_.upper ? 0 : columns_.place_in_bin.value_or(0.5);
    if (columns_.upper || columns_.place_in_bin) return;
    for (const Beam beam : both_beams) {
      const std::vector<double> values = energies(beam);
      const auto lower = even_edges(values, 0);
      if (!lower) return;
      const double width = lower->back() - values.back();
      const auto is = [width](double a, double b) { return std::abs(a - b) < 0.05 * width; };
      if (values.front() == 0) {
        place_ = 0;
        assumed_ = false;
        return;
      }
      const double peak = nominal[beam] / unit_[beam];
      if (!is(std::remainder(peak - values.front(), width), 0)) continue;
      const double top = distinct(rows_, [beam](const Row& row) {
                           return row.event.weight > 0 ? row.event.energy[beam] : 0;
                         }).back();
      assumed_ = true;
      if (is(top + width, peak)) place_ = 0;
      if (is(top, peak) && tail_starts_below(beam, peak, width)) place_ = 0;
      if (is(values.front(), width) && is(values.back(), peak) && is(top, peak)) place_ = 1;
    }
  }

  /// In the file's unit.
  std::optional<std::vector<double>> edges(Beam beam) const {
    std::vector<double> values = energies(beam);
    if (values.empty() || values.front() < 0) return std::nullopt;
    if (!columns_.upper) return even_edges(values, place_);
    for (const double edge : distinct(rows_, [beam](const Row& row) { return row.upper[beam]; }))
      values.push_back(edge);
    std::ranges::sort(values);
    const auto same = [](double a, double b) { return b - a <= 1e-12 * b; };
    values.erase(std::unique(values.begin(), values.end(), same), values.end());
    for (const Row& row : rows_) {
      const auto end =
          std::ranges::upper_bound(values, (row.event.energy[beam] + row.upper[beam]) / 2);
      if (end != values.begin() && end != values.end() && same(*end, row.upper[beam]) &&
          row.upper[beam] > row.event.energy[beam])
        continue;
      throw FileError(place(row) +
                      ": the bin is empty, or overlaps another. The bins must form a grid");
    }
    return values;
  }

  std::optional<BinnedLuminosity> as_histogram(PerBeam<double> nominal) {
    if (!looks_binned()) return std::nullopt;
    read_rows(most_bins_an_axis * most_bins_an_axis + 1);
    find_place(nominal);
    const auto plus = edges(Beam::plus);
    const auto minus = edges(Beam::minus);
    if (!plus || !minus) {
      if (!columns_.upper &&
          rows_.size() != energies(Beam::plus).size() * energies(Beam::minus).size())
        return std::nullopt;
      throw FileError(table_.name() +
                      " is a histogram whose centres don't tell its edges: the bins are uneven, or "
                      "below 0. Give the columns E1_low, E1_high, E2_low, E2_high and lumi");
    }
    if (!columns_.weight) {
      throw FileError(table_.name() +
                      " is a histogram, and no column is named as its luminosity: give " +
                      spell::parameter("weight_column"));
    }
    if (Row row; next(row)) {
      throw FileError(
          fmt::format("{}: a histogram may have {} bins an axis", place(row), most_bins_an_axis));
    }
    BinnedLuminosity histogram{{*plus, *minus}, {}};
    for (const Row& row : rows_) {
      check_weight(row);
      Event& bin = histogram.bins.emplace_back(row.event);
      for (const Beam beam : both_beams) {
        const std::vector<double>& all = histogram.edges[beam];
        const double width = columns_.upper ? row.upper[beam] - bin.energy[beam]
                                            : all[all.size() - 1] - all[all.size() - 2];
        bin.energy[beam] = (bin.energy[beam] + (0.5 - place_) * width) * unit_[beam];
        if (columns_.density) bin.weight *= width * unit_[beam];
      }
    }
    for (const Beam beam : both_beams) {
      for (double& edge : histogram.edges[beam]) edge *= unit_[beam];
    }
    return histogram;
  }

  EventCount stream_events(const EventSink& sink) {
    Batcher batcher(sink, unit_, [this](const Row& row) { return place(row); });
    const auto take = [&](const Row& row) {
      check_weight(row);
      batcher.take(row);
    };
    for (const Row& row : rows_) take(row);
    for (Row row; next(row);) take(row);
    return batcher.finish(columns_.weight.has_value());
  }

  TableReader table_;
  EventColumns columns_;
  std::vector<Row> rows_;
  /// In GeV.
  PerBeam<double> unit_;
  /// Where an energy stands in its bin, from 0 to 1.
  double place_ = 0.5;
  bool assumed_ = false;
};

}  // namespace

void EventCount::add(const EventCount& other, const std::string& file) {
  pair_produced += other.pair_produced;
  if (other.events == 0) return;
  for (const Beam beam : both_beams) {
    Rounding& own = rounding[beam];
    const Rounding& theirs = other.rounding[beam];
    if (events == 0) own = theirs;
    if (own.unit != theirs.unit || own.edges != theirs.edges) {
      throw FileError(
          file +
          " has another unit, or other bins, than the files before it, and can't be added to them");
    }
    own.digits = std::max(own.digits, theirs.digits);
    own.decimals = std::max(own.decimals, theirs.decimals);
    if (other.highest[beam] <= highest[beam]) continue;
    highest[beam] = other.highest[beam];
    highest_place[beam] = other.highest_place[beam];
  }
  events += other.events;
  weighted = weighted || other.weighted;
  if (doubt.empty()) doubt = other.doubt;
  if (other.lepton) lepton = other.lepton;
}

EventCount read_event_table(LineReader lines, const EventSink& sink,
                            const EventTableOptions& options) {
  return EventTable(std::move(lines), options).read(options.nominal, sink);
}

EventCount read_event_arrays(const EventArrays& arrays, const EventSink& sink) {
  const auto& [energy, weights] = arrays;
  const std::size_t size = energy.minus.size();
  if (energy.plus.size() != size) {
    throw ArgumentError(fmt::format("{} has {} energies and {} has {}: each event needs both",
                                    spell::parameter("minus"), size, spell::parameter("plus"),
                                    energy.plus.size()));
  }
  if (weights && weights->size() != size) {
    throw ArgumentError(fmt::format("there are {} events, but {} weights", size, weights->size()));
  }
  const auto place = [](const Row& row) { return fmt::format("events[{}]", row.line); };
  Batcher batcher(sink, {1, 1}, place);
  for (std::size_t k = 0; k < size; ++k) {
    const Row row{{{energy.plus[k], energy.minus[k]}, weights ? (*weights)[k] : 1}, {}, k};
    if (!std::isfinite(energy.plus[k]) || !std::isfinite(energy.minus[k])) {
      throw ArgumentError(fmt::format("{}: the energies are {} and {}, and must be finite",
                                      place(row), energy.minus[k], energy.plus[k]));
    }
    if (!(row.event.weight >= 0 && row.event.weight <= largest_weight)) {
      throw ArgumentError(fmt::format("{}: the weight is {}, and must be from 0 to {}", place(row),
                                      row.event.weight, largest_weight));
    }
    batcher.take(row);
  }
  return batcher.finish(weights.has_value());
}

void check_event_table(LineReader lines, const EventTableOptions& options) {
  const EventTable checked(std::move(lines), options);
}

void Rounding::note_digits(double written) {
  char text[32] = {};
  char* const end =
      std::to_chars(text, text + sizeof text, written, std::chars_format::scientific).ptr;
  char* const letter = std::find(text, end, 'e');
  int exponent = 0;
  if (letter != end) std::from_chars(letter + (letter[1] == '+' ? 2 : 1), end, exponent);
  const int shown = std::max(1, static_cast<int>(letter - text) - 1);
  decimals = std::max(decimals, shown - 1 - exponent);
  digits = std::max(digits, shown);
}

// Bisection finds the energy at which `above` turns true. The result is half-way between the first
// written number from there on and the one before it, since rounding switches between them there.
double Rounding::parting(const std::function<bool(double)>& above, double limit) const {
  if (!edges.empty()) {
    std::size_t bin = 0;
    while (bin + 1 < edges.size() && !above((edges[bin] + edges[bin + 1]) / 2)) ++bin;
    return edges[bin];
  }
  double low = 0;
  double high = limit;
  for (int halving = 0; halving < 100; ++halving) {
    const double middle = (low + high) / 2;
    (above(middle) ? high : low) = middle;
  }
  // With more digits, the rounding is finer than any bin.
  constexpr int most_digits = 12;
  if (digits == 0 || digits > most_digits) return high;
  // From one power of ten to the next, the written numbers are the multiples of 1 / scale.
  const int decade = static_cast<int>(std::floor(std::log10(high / unit * (1 - 1e-14))));
  const double scale = std::pow(10.0, std::min(decimals, digits - 1 - decade));
  double n = std::floor(high / unit * scale) - 1;
  for (int step = 0; step < 3 && (n < 0 || !above(n / scale * unit)); ++step) ++n;
  return std::max(0.0, (n - 0.5) / scale * unit);
}

}  // namespace beamgrid
