#include "formats/tables/sigma_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/tables/sigma_columns.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid {
namespace {

template <class Test>
std::vector<const SigmaSheet*> with_label(const std::vector<SigmaSheet>& sheets,
                                          const TableOptions& options, const Test& test) {
  std::vector<const SigmaSheet*> found;
  for (const SigmaSheet& sheet : sheets) {
    const std::vector<Label> labels = sigma_header(sheet, options).labels;
    if (std::any_of(labels.begin(), labels.end(), test)) found.push_back(&sheet);
  }
  return found;
}

// WHIZARD's name of the plot, HEPData's reaction, or else the header.
std::string title_of(const SigmaSheet& sheet) {
  for (const std::string& note : sheet.notes) {
    if (note.starts_with("# Plot:") || note.starts_with("#: RE,")) return excerpt(note);
  }
  const Header header = sigma_header(sheet);
  return header.lines.empty() ? "with no header" : excerpt(header.lines.front());
}

}  // namespace

SigmaTable::SigmaTable(const SigmaSheet& sheet, const TableOptions& options, std::string_view pair,
                       const std::string& name) {
  const NumberTable& table = sheet.table;
  if (table.rows() < 2 || table.rows() > most_rows) {
    throw FileError(fmt::format(
        "{}: a table of sigma needs 2 to {} rows with an energy and a sigma, and this has {}", name,
        most_rows, table.rows()));
  }
  const SigmaColumns columns = find_sigma_columns(sheet, options, pair, name);
  squared_ = columns.kind == EnergyKind::s;
  times_s_ = columns.r_ratio;
  unit_ = columns.sigma_unit;
  reading_ = fmt::format("{} gives {}", name, columns.describe());

  // HEPData writes a dash where it has no value.
  const bool hepdata = std::any_of(sheet.notes.begin(), sheet.notes.end(),
                                   [](const std::string& note) { return note.starts_with("#:"); });
  std::vector<std::pair<double, std::size_t>> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!hepdata || table.word(row, columns.sigma) != "-")
      rows.emplace_back(columns.energy_of(table, row), row);
  }
  if (rows.size() < table.rows()) {
    warn(
        fmt::format("{}: {} of its rows have a dash for sigma, and are bridged by their "
                    "neighbours. If a dash means that nothing was seen, write 0",
                    name, table.rows() - rows.size()));
  }
  std::sort(rows.begin(), rows.end());
  std::size_t averaged = 0;
  for (auto next = rows.begin(); next != rows.end();) {
    const auto first = next;
    const double first_sigma = table.number(first->second, columns.sigma);
    double excess = 0;
    bool differ = false;
    for (; next != rows.end() && next->first == first->first; ++next) {
      excess += table.number(next->second, columns.sigma) - first_sigma;
      differ = differ || excess != 0;
    }
    averaged += differ ? 1 : 0;
    energy_.push_back(first->first);
    sigma_.push_back(columns.factor * (first_sigma + excess / static_cast<double>(next - first)));
  }
  if (averaged > 0) {
    warn(fmt::format(
        "{}: at {} of its energies, rows give different values of sigma. Their plain mean is taken",
        name, averaged));
  }
  if (energy_.size() < 2) throw FileError(name + ": all rows have the same energy");
}

double SigmaTable::operator()(double s) const {
  const double at = std::clamp(squared_ ? s : std::sqrt(s), energy_.front(), energy_.back());
  const auto k = std::upper_bound(energy_.begin(), energy_.end() - 1, at) - energy_.begin();
  return std::lerp(sigma_[k - 1], sigma_[k],
                   (at - energy_[k - 1]) / (energy_[k] - energy_[k - 1])) /
         (times_s_ ? std::max(squared_ ? at : at * at, 1e-30) : 1);
}

std::vector<double> SigmaTable::masses() const {
  std::vector<double> masses = energy_;
  for (double& mass : masses) mass = squared_ ? std::sqrt(mass) : mass;
  return masses;
}

double SigmaTable::threshold() const {
  const auto zeros =
      std::find_if(sigma_.begin(), sigma_.end(), [](double sigma) { return sigma != 0; }) -
      sigma_.begin();
  if (zeros == 0) return 0;
  return squared_ ? std::sqrt(energy_[zeros - 1]) : energy_[zeros - 1];
}

SigmaFile::SigmaFile(LineReader lines)
    : name_(lines.name()),
      sheets_(std::make_shared<const std::vector<SigmaSheet>>(read_sheets(lines))) {}

bool SigmaFile::has_column(const std::string& name) const {
  return !with_label(*sheets_, {}, [&](const Label& label) { return label.name == name; }).empty();
}

bool SigmaFile::has_pair(std::string_view pair) const {
  return !with_label(*sheets_, {}, [&](const Label& label) {
            return helicity_pair_of(label) == pair;
          }).empty();
}

SigmaTable SigmaFile::table(const TableOptions& options, std::string_view pair) const {
  const std::vector<SigmaSheet>& sheets = *sheets_;
  if (options.number < 0 || options.number > std::ssize(sheets)) {
    throw FileError(fmt::format("{} is {}, and {} holds {}", spell::parameter("table"),
                                options.number, name_, sheets.size()));
  }
  if (options.number > 0 || sheets.size() == 1)
    return {sheets[std::max(options.number, 1) - 1], options, pair, name_};
  const std::string wanted = Label(options.sigma_column).name;
  const std::vector<const SigmaSheet*> found = with_label(sheets, options, [&](const Label& label) {
    return (!pair.empty() && helicity_pair_of(label) == pair) ||
           (!wanted.empty() && label.name == wanted);
  });
  if (found.size() == 1) return {*found.front(), options, pair, name_};
  std::string list;
  for (std::size_t k = 0; k < sheets.size(); ++k)
    list += fmt::format("{} {} {}", k == 0 ? "" : ",", k + 1, title_of(sheets[k]));
  throw FileError(fmt::format("{} holds {} tables: choose one with {}. They are{}", name_,
                              sheets.size(), spell::parameter("table"), list));
}

}  // namespace beamgrid
