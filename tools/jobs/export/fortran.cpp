#include "tools/jobs/export/fortran.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "formats/text/safe_text.hpp"

namespace beamgrid {
namespace {

constexpr std::string_view evaluator_variables =
    R"(      real*8 t, u, v, r, ln, ln_mu2, row, total
      real*8 table(0:2*@STEPS@), power(0:2*@STEPS@)
      integer cell, side, e, i, j, k, m, n, p, q, located
      integer*8 bits
@ARRAYS@)";

constexpr std::string_view evaluator_statements =
    R"(c     In each cell of t = min(x, 1-x) and of mu2, a table is a polynomial
c     in two coordinates u and v that run from -1 to 1. The leading bits
c     of t give a guess of its cell, from which the search goes up.
c     Tables with the same cells stand in pairs, which fill one vector.
c     Each step from steps(d) on evaluates one pair of density d. Its
c     component n is then table(place(n, d)), where table(0) is 0.
      bits = transfer(mu2, bits)
@LOGARITHM@      ln_mu2 = ln
      located = 0
      n = 0
      do e = steps(d), steps(d + 1) - 1
      if (first(e) .ne. located) then
      located = first(e)
@FIND_V@      t = max(min(x_in, omx), low(e))
      side = merge(1, 0, x_in .gt. omx)
      bits = transfer(t, bits)
      cell = guess(start(e) + side + 2*max(int(ishft(bits, -@SHIFT@)), @LOWEST_KEY@))
      do while (t .ge. cells(1, cell))
        cell = cell + 1
      enddo
@LOGARITHM@@UNLESS_LINEAR@      u = (ln - cells(2, cell))*cells(3, cell)
      endif
      p = polynomial(e) + @PLACE@
      q = exponents(e) + m
!GCC$ vector
      do k = 1, 2
@PHI@      table(n + k) = total
@KAPPA@      power(n + k) = total
      enddo
      n = n + 2
      enddo

      table(0) = 0d0
      power(0) = 0d0
!GCC$ unroll 4
      do n = 1, @COMPONENTS@
        phi_bar(n) = factor(n, d)*table(place(n, d))
        kappa_bar(n) = power(place(n, d))
      enddo
)";

/// A call of log would take a third of the time.
constexpr std::string_view inline_logarithm =
    R"(c     ln = log(2**k * a * (1 + r)), with a from a table and |r| < 1/256.
      j = int(iand(ishft(bits, -45), 127_8)) + 1
      r = transfer(ior(iand(bits, 2_8**52 - 1), 1023*2_8**52), r) *logs(1, j) - 1d0
      ln = dble(ishft(bits, -52) - 1023)*log(2d0) + logs(2, j)
      ln = ln + (r + r*r*((r*(1d0/3) - 0.5d0) + r*r*(r*0.2d0 - 0.25d0)))
)";

constexpr std::string_view search_mu2_cell = R"(      m = located
      do while (mu2 .ge. cells(1, m))
        m = m + 1
      enddo
      v = (ln_mu2 - cells(2, m))*cells(3, m)
      m = m - located
)";

constexpr std::string_view one_mu2_cell = R"(      m = 0
      v = (ln_mu2 - cells(2, located))*cells(3, located)
)";

constexpr std::string_view stop_routine = R"(
      subroutine @ROUTINE@(cause)
c     MadGraph gives up if it finds the file "error" in its process
c     folder, which lies two or three folders above a job.
      implicit none
      character*(*) cause
      integer depth, unit, status
      logical found
@COLLIDER@      write (0, '(2a)') 'beamgrid: grid @NAME@: ', trim(cause)
      do depth = 2, 3
        inquire (file=repeat('../', depth)//'Cards/run_card.dat', exist=found)
        if (found .and. ebeam(1) .ne. 0d0) then
          open (newunit=unit, file=repeat('../', depth)//'error', iostat=status)
          if (status .eq. 0) write (unit, '(2a)') 'beamgrid: grid @NAME@: ', trim(cause)
        endif
      enddo
      stop 2
      end
)";

/// A double's bits, shifted by this, are a key that tells eight parts of each octave apart.
constexpr int key_shift = 49;
constexpr std::int64_t key_of(double t) {
  return std::bit_cast<std::int64_t>(t) >> key_shift;
}
/// The key of the smallest 1-x above 0 that a double x can give. All smaller t share it.
constexpr std::int64_t lowest_key = key_of(0x1p-53);

/// For each set of tables and each key, the lowest cell that holds such an x, and then such a 1-x.
std::vector<std::size_t> guesses(const FlatGrid& flat) {
  std::vector<std::size_t> guess;
  for (std::size_t set = 0; set < flat.axes.size(); set += 3) {
    std::array<std::size_t, 2> passed{};
    for (std::int64_t key = lowest_key; key <= key_of(0.5); ++key) {
      const double t = key == lowest_key ? 0 : std::bit_cast<double>(key << key_shift);
      for (const std::size_t side : {0U, 1U}) {
        const FlatGrid::Axis& axis = flat.axes[set + side];
        std::size_t& k = passed[side];
        while (k + 1 < axis.cells && t >= flat.cells[axis.first_cell + k].upper) ++k;
        guess.push_back(axis.first_cell + k + 1);
      }
    }
  }
  return guess;
}

void add_cells(const FlatGrid& flat, FortranArrays& arrays) {
  constexpr double huge = std::numeric_limits<double>::max();
  std::vector<double> cells;
  for (const FlatGrid::Axis& axis : flat.axes) {
    for (std::size_t k = 0; k < axis.cells; ++k) {
      const FlatGrid::Cell& cell = flat.cells[axis.first_cell + k];
      cells.insert(cells.end(), {k + 1 == axis.cells ? huge : cell.upper, cell.centre, cell.scale});
    }
  }
  std::vector<double> logs;
  for (int j = 0; j < 128; ++j) {
    const double inverse = 1 / (1 + (j + 0.5) / 128);
    logs.insert(logs.end(), {inverse, -std::log(inverse)});
  }
  arrays.add("cells", cells, 3);
  arrays.add("logs", logs, 2);
  arrays.add("guess", guesses(flat));
}

/// Pairs of tables that have the same cells, with their coefficients interleaved.
class TablePairs {
 public:
  /// A table's pair, and its lane in that pair.
  struct Place {
    FlatGrid::Entry pair;
    std::size_t lane;
  };

  explicit TablePairs(const FlatGrid& flat) : flat_(flat) {}

  Place place(const FlatGrid::Entry& table) {
    if (const auto known = places_.find(table.first_polynomial); known != places_.end()) {
      return known->second;
    }
    const FlatGrid::Axis* axes = &flat_.axes[table.axis];
    const std::size_t terms = flat_.terms();
    const std::size_t kappa_terms = flat_.kappa_terms;
    const std::size_t size = (axes[0].cells + axes[1].cells) * axes[2].cells * terms;
    const std::size_t kappa_size = axes[2].cells * kappa_terms;
    const auto [open, is_new] = open_.try_emplace(
        table.axis, FlatGrid::Entry{true, 0, table.axis, coefficients.size() / (2 * terms),
                                    kappa_bar.size() / (2 * kappa_terms)});
    const Place place{open->second, is_new ? 0U : 1U};
    if (is_new) {
      coefficients.resize(coefficients.size() + 2 * size);
      kappa_bar.resize(kappa_bar.size() + 2 * kappa_size);
    } else {
      open_.erase(open);
    }
    for (std::size_t k = 0; k < size; ++k) {
      coefficients[2 * (place.pair.first_polynomial * terms + k) + place.lane] =
          flat_.coefficients[table.first_polynomial * terms + k];
    }
    for (std::size_t k = 0; k < kappa_size; ++k) {
      kappa_bar[2 * (place.pair.first_kappa * kappa_terms + k) + place.lane] =
          flat_.kappa_bar[table.first_kappa * kappa_terms + k];
    }
    return places_[table.first_polynomial] = place;
  }

  std::vector<double> coefficients;
  std::vector<double> kappa_bar;

 private:
  const FlatGrid& flat_;
  /// By a table's first polynomial.
  std::map<std::size_t, Place> places_;
  /// For an axis, the pair that has one table so far.
  std::map<std::size_t, FlatGrid::Entry> open_;
};

void add_steps(const FlatGrid& flat, const std::vector<FlatGrid::Entry>& steps,
               FortranArrays& arrays) {
  const auto add = [&](const std::string& name, auto value) {
    std::vector<decltype(value(FlatGrid::Entry{}))> values(steps.size());
    std::transform(steps.begin(), steps.end(), values.begin(), value);
    arrays.add(name, values);
  };
  const auto signed_index = [](std::size_t index) { return static_cast<std::int64_t>(index); };
  add("first", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis + 2].first_cell + 1; });
  add("scales", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis + 2].cells; });
  add("low", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis + 1].low; });
  add("linear", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis].logarithmic ? 0 : 1; });
  add("start", [&](const FlatGrid::Entry& e) {
    return signed_index(e.axis / 3) * 2 * (key_of(0.5) - lowest_key + 1) - 2 * lowest_key + 1;
  });
  add("polynomial", [&](const FlatGrid::Entry& e) {
    return signed_index(e.first_polynomial + 1) -
           signed_index((flat.axes[e.axis].first_cell + 1) * flat.axes[e.axis + 2].cells);
  });
  add("exponents", [](const FlatGrid::Entry& e) { return e.first_kappa + 1; });
}

/// The polynomial of lane k in a pair.
std::string lane_polynomial(const std::vector<std::size_t>& rows, char array, char column) {
  const auto term = [=](std::size_t j) {
    return fmt::format("{}({} + k, {})", array, 2 * j, column);
  };
  return horner(rows, term, "");
}

}  // namespace

void FortranArrays::add(std::string_view type, const std::string& name,
                        std::span<const std::string> items, std::size_t height) {
  const std::size_t step = std::max<std::size_t>(height, 1);
  const std::size_t columns = items.size() / step;
  declarations_ += fmt::format("      {} {}({}{})\n", type, name,
                               height > 0 ? fmt::format("{}, ", height) : "", columns);
  const std::string column =
      height > 0 ? fmt::format("({}(j, i), j = 1, {})", name, height) : name + "(i)";
  // A statement must fit into 255 continuation lines.
  const std::size_t chunk = std::max<std::size_t>(200 / step, 1);
  for (std::size_t first = 0; first < columns; first += chunk) {
    const std::size_t end = std::min(first + chunk, columns);
    data_ += fmt::format("      data ({}, i = {}, {}) /{}/\n", column, first + 1, end,
                         fmt::join(items.subspan(first * step, (end - first) * step), ","));
  }
}

SourceValues fortran_evaluator(const GridData& data) {
  const FlatGrid flat(data);
  const std::size_t components = data.metadata.components.size();
  std::size_t most_steps = 1;
  TablePairs pairs(flat);
  std::vector<FlatGrid::Entry> steps;
  std::vector<std::size_t> first_step{1};
  std::vector<std::size_t> places(flat.entries.size());
  std::vector<double> factors(flat.entries.size());
  for (std::size_t first = 0; first < flat.entries.size(); first += components) {
    // By a pair's first polynomial.
    std::map<std::size_t, std::size_t> step_of;
    for (std::size_t e = first; e < first + components; ++e) {
      if (!flat.entries[e].held) continue;
      const auto [pair, lane] = pairs.place(flat.entries[e]);
      const auto [step, is_new] = step_of.try_emplace(pair.first_polynomial, step_of.size());
      if (is_new) steps.push_back(pair);
      places[e] = 2 * step->second + lane + 1;
      factors[e] = flat.entries[e].factor;
    }
    first_step.push_back(steps.size() + 1);
    most_steps = std::max(most_steps, step_of.size());
  }
  FortranArrays arrays;
  arrays.add("steps", first_step);
  arrays.add("place", places, components);
  arrays.add("factor", factors, components);
  add_steps(flat, steps, arrays);
  add_cells(flat, arrays);
  arrays.add("g", pairs.kappa_bar, 2 * flat.kappa_terms);
  arrays.add("c", pairs.coefficients, 2 * flat.terms());

  // The search for cells leaves out the statements that this grid has no use for.
  bool one_scale = true;
  bool linear = false;
  for (std::size_t set = 0; set < flat.axes.size(); set += 3) {
    linear = linear || !flat.axes[set].logarithmic;
    one_scale = one_scale && flat.axes[set + 2].cells == 1;
  }
  const SourceValues values{
      {"ARRAYS", arrays.text()},
      {"STEPS", std::to_string(most_steps)},
      {"COMPONENTS", std::to_string(components)},
      {"PHI", lane_polynomial(flat.rows, 'c', 'p')},
      {"KAPPA", lane_polynomial(std::vector<std::size_t>(flat.kappa_terms, 1), 'g', 'q')},
      {"SHIFT", std::to_string(key_shift)},
      {"LOWEST_KEY", std::to_string(lowest_key)},
      {"LOGARITHM", std::string(inline_logarithm)},
      {"UNLESS_LINEAR", linear ? "      if (linear(e) .eq. 1) ln = t\n" : ""},
      {"FIND_V", std::string(one_scale ? one_mu2_cell : search_mu2_cell)},
      {"PLACE", one_scale ? "cell" : "cell*scales(e) + m"}};
  return {{"EVALUATOR_VARIABLES", fill_in(evaluator_variables, values)},
          {"EVALUATOR", fill_in(evaluator_statements, values)}};
}

std::string fortran_stop(const std::string& routine, const std::string& grid_name) {
  return fill_in(
      stop_routine,
      {{"ROUTINE", routine}, {"NAME", grid_name}, {"COLLIDER", std::string(madgraph_collider)}});
}

// A line breaks after a comma or a blank. A string is closed at the break and opened again, since
// MadGraph compiles with longer lines, whose padding would become a part of it.
std::string fixed_form(std::string_view source) {
  std::string text;
  std::size_t line_start = 0;
  bool quoted = false;
  while (!source.empty()) {
    const bool is_comment = text.size() == line_start && source.front() != ' ';
    const std::string_view word =
        source.substr(0, source.find_first_of(is_comment ? "\n" : ", \n") + 1);
    if (!is_comment && text.size() - line_start + word.size() > 69) {
      text += quoted ? "'//\n" : "\n";
      line_start = text.size();
      text += quoted ? "     & '" : "     & ";
    }
    text += word;
    if (!is_comment && std::ranges::count(word, '\'') % 2 == 1) quoted = !quoted;
    if (word.back() == '\n') line_start = text.size();
    source.remove_prefix(word.size());
  }
  return text;
}

}  // namespace beamgrid
