#include "tools/jobs/export/madgraph_beams/madgraph_beams.hpp"

#include <fmt/format.h>

#include <map>

#include "formats/text/fields.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/adapted_table.hpp"
#include "libgrid/internal/curve.hpp"
#include "tools/jobs/export/madgraph_beams/madgraph_beams_source.hpp"
#include "tools/jobs/export/source_code.hpp"

namespace beamgrid {
namespace {

// MadGraph lays the source out anew, and takes no continuation lines. So each statement is one
// line.
class OneLineArrays {
 public:
  template <class T>
  void add(const std::string& name, const std::vector<T>& values) {
    constexpr bool real = std::is_floating_point_v<T>;
    constexpr std::size_t per_line = 12;
    declarations_ += fmt::format("      {} {}({})\n", real ? "double precision" : "integer", name,
                                 values.size());
    for (std::size_t first = 0; first < values.size(); first += per_line) {
      const std::size_t end = std::min(first + per_line, values.size());
      data_ += fmt::format("      data {}({}:{}) /", name, first + 1, end);
      for (std::size_t k = first; k < end; ++k) {
        data_ += real ? literal(static_cast<double>(values[k]), 'd') : std::to_string(values[k]);
        data_ += k + 1 < end ? ", " : "/\n";
      }
    }
  }

  std::string text() const { return declarations_ + data_; }

 private:
  std::string declarations_;
  std::string data_;
};

// The tables that the partons' luminosity needs, at one scale. Indices count from 1.
class Curves {
 public:
  Curves(const GridData& data, Scale scale) : data_(data), scale_(scale) {}

  std::size_t index_of(TableRef ref) {
    const auto [entry, is_new] = known_.try_emplace({ref.set, ref.table}, known_.size() + 1);
    if (is_new) add(ref);
    return entry->second;
  }

  std::string arrays() const {
    OneLineArrays arrays;
    arrays.add("sides", sides_);
    arrays.add("linear", linear_);
    arrays.add("kappa", kappa_bar_);
    arrays.add("lower", lower_);
    arrays.add("starts", starts_);
    arrays.add("c", numbers_);
    return arrays.text();
  }

 private:
  void add(TableRef ref) {
    const TableSet& set = data_.set(ref);
    const sampling::Curve curve(data_, ref, scale_);
    linear_.push_back(set.logarithmic ? 0 : 1);
    kappa_bar_.push_back(curve.kappa_bar());
    std::size_t cell = 0;
    for (const std::vector<double>* edges : {&set.x_edges, &set.omx_edges}) {
      for (auto edge = edges->begin(); edge + 1 != edges->end(); ++edge) {
        const auto [centre, scale, coefficients] = curve.polynomial(cell++);
        lower_.push_back(*edge);
        numbers_.insert(numbers_.end(), {centre, scale});
        numbers_.insert(numbers_.end(), coefficients.rbegin(), coefficients.rend());
        starts_.push_back(numbers_.size() + 1);
      }
      sides_.push_back(lower_.size() + 1);
    }
  }

  const GridData& data_;
  Scale scale_;
  std::map<std::pair<int, int>, std::size_t> known_;
  std::vector<std::size_t> sides_{1};
  std::vector<int> linear_;
  std::vector<double> kappa_bar_;
  std::vector<double> lower_;
  std::vector<std::size_t> starts_{1};
  std::vector<double> numbers_;
};

std::map<std::string, std::string> luminosity_values(const GridData& data, PerBeam<int> partons,
                                                     Scale scale) {
  Curves curves(data, scale);
  PerBeam<std::vector<std::size_t>> tables;
  std::vector<double> weights;
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    const auto ref = [&](Beam beam) { return data.table(beam, partons[beam], Kind::full, n); };
    if (!ref(Beam::plus) || !ref(Beam::minus)) continue;
    weights.push_back(data.metadata.components[n].weight);
    for (const Beam beam : both_beams) tables[beam].push_back(curves.index_of(ref(beam)));
  }
  OneLineArrays terms;
  terms.add("weight", weights);
  terms.add("plus", tables.plus);
  terms.add("minus", tables.minus);
  return {{"TERM_ARRAYS", terms.text()},
          {"CURVE_ARRAYS", curves.arrays()},
          {"TERMS", std::to_string(weights.size())}};
}

std::map<std::string, std::string> staircase_values(const sampling::AdaptedTable& table) {
  OneLineArrays masses;
  masses.add("edge0", table.masses.edges());
  std::vector<double> totals;
  std::vector<std::size_t> starts{1};
  std::vector<double> edges;
  std::vector<double> below;
  // Any staircase gives exact weights, so six digits are enough, if no step loses its height.
  const auto shortened = [](double value) {
    return parse_number(fmt::format("{:.6g}", value)).value_or(value);
  };
  for (const sampling::Staircase& row : table.rapidities) {
    totals.push_back(shortened(row.total()));
    for (std::size_t k = 0; k < row.edges().size(); ++k) {
      edges.push_back(shortened(row.edges()[k]));
      below.push_back(
          shortened((row.below()[k] - (k == 0 ? 0 : row.below()[k - 1])) / row.total()));
    }
    edges.push_back(0);
    below.push_back(shortened(std::max(1 - row.below().back() / row.total(), 1e-12)));
    starts.push_back(edges.size() + 1);
  }
  masses.add("height0", totals);
  OneLineArrays rows;
  rows.add("starts", starts);
  rows.add("edge", edges);
  rows.add("below", below);
  const std::array<double, 2>& decays = table.rapidities.front().decays();
  return {
      {"MASS_ARRAYS", masses.text()},           {"ROW_ARRAYS", rows.text()},
      {"ROWS", std::to_string(totals.size())},  {"DECAY", literal(table.masses.decays()[0], 'd')},
      {"DECAY_MINUS", literal(decays[0], 'd')}, {"DECAY_PLUS", literal(decays[1], 'd')}};
}

}  // namespace

std::string madgraph_beams_source(const Grid& grid, PerBeam<int> partons, Scale scale,
                                  const ExportOptions& options) {
  const Metadata& metadata = grid.metadata();
  const bool fixed = needs_its_energy(metadata) && !options.any_energy;
  std::map<std::string, std::string> values{{"PROVENANCE", comment("c     ", provenance(metadata))},
                                            {"NAME", options.name},
                                            {"PLUS", std::to_string(partons.plus)},
                                            {"MINUS", std::to_string(partons.minus)},
                                            {"X_MIN", literal(metadata.x_min, 'd')},
                                            {"ENERGY_PLUS", literal(metadata.energy.plus, 'd')},
                                            {"ENERGY_MINUS", literal(metadata.energy.minus, 'd')},
                                            {"FIXED_ENERGY", fixed ? ".true." : ".false."},
                                            {"WHOLE_RANGE", options.clamp ? ".false." : ".true."},
                                            {"ANY_ENERGY", spell::setting("any_energy")},
                                            {"CLAMP", spell::setting("clamp")},
                                            {"PARTONS", spell::parameter("partons")}};
  values.merge(luminosity_values(detail::Access::data(grid), partons, scale));
  values.merge(staircase_values(sampling::adapted_table(grid, scale, partons)));
  return fill_in(madgraph_source::beams_hook, values);
}

}  // namespace beamgrid
