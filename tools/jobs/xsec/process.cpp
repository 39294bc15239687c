#include "tools/jobs/xsec/process.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>

#include "beamgrid/error.hpp"
#include "formats/card/expression.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid::xsec {
namespace {

// The masses at which a formula may have a narrow feature. A number in it may be a mass, the square
// of a mass, or the mass of each particle of a pair. The sum or difference of two may be a mass
// too.
std::vector<double> hints_from(std::vector<double> literals) {
  constexpr std::size_t most_paired = 40;
  std::sort(literals.begin(), literals.end(), std::greater<>());
  literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
  std::vector<double> hints;
  for (std::size_t i = 0; i < literals.size(); ++i) {
    const double a = std::fabs(literals[i]);
    hints.insert(hints.end(), {a, 2 * a, std::sqrt(a), 2 * std::sqrt(a)});
    for (std::size_t j = 0; j < i && i < most_paired; ++j) {
      hints.insert(hints.end(), {literals[j] + a, literals[j] - a});
    }
  }
  return hints;
}

Process from_expression(const std::string& text, const std::string& option,
                        const TableOptions& options) {
  try {
    const Expression formula(text, {"s"});
    return {.name = text,
            .unit = options.sigma_unit,
            .sigma = [formula](double s) { return formula(s); },
            .hints = hints_from(formula.literals())};
  } catch (const ArgumentError& error) {
    throw ArgumentError(option + " is neither a file nor an expression in s: " + error.cause());
  }
}

Process from_table(SigmaTable read, const std::string& path) {
  const auto table = std::make_shared<const SigmaTable>(std::move(read));
  const std::vector<double> masses = table->masses();
  return {.name = path,
          .unit = table->unit(),
          .sigma = [table](double s) { return (*table)(s); },
          .kinks = masses,
          .threshold = table->threshold(),
          .default_min_mass = masses.front(),
          // A table that starts at 0 starts at a threshold.
          .known_from = (*table)(0) == 0 ? 0 : masses.front(),
          .known_to = masses.back(),
          .readings = {table->reading()}};
}

bool names_a_table(const std::string& text) {
  std::error_code ignored;
  // A file named `s` or `1` does not hide the expression.
  const bool plain = text == "s" || text.find_first_not_of("0123456789") == std::string::npos;
  return text == "-" || (!plain && std::filesystem::exists(text, ignored));
}

template <class T>
void append(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

// Joins the cross sections of the pairs of helicities. The result has the first unit that one
// states.
Process joined(const HelicityParts& parts, const std::string& name) {
  constexpr double none = std::numeric_limits<double>::infinity();
  Process all{.name = name, .unit = "", .threshold = none, .default_min_mass = none};
  for (std::size_t pair = 0; pair < parts.size(); ++pair) {
    if (!parts[pair]) {
      all.readings.push_back(fmt::format("sigma_{} is not given, and is 0", pair_names[pair]));
      if (!parts[RR - pair]) continue;
      all.warnings.push_back(
          fmt::format("sigma_{0} is given and sigma_{1} is not, so that it is taken as 0. If that "
                      "is meant, give {2}",
                      pair_names[RR - pair], pair_names[pair],
                      spell::setting(fmt::format("sigma_{}", pair_names[pair]), "0")));
      continue;
    }
    const Process& part = *parts[pair];
    if (all.unit.empty()) all.unit = part.unit;
    const double factor = part.unit.empty() ? 1 : picobarns(part.unit) / picobarns(all.unit);
    all.helicities[pair] =
        factor == 1 ? part.sigma
                    : Sigma([factor, sigma = part.sigma](double s) { return factor * sigma(s); });
    append(all.hints, part.hints);
    append(all.kinks, part.kinks);
    append(all.readings, part.readings);
    append(all.warnings, part.warnings);
    all.threshold = std::min(all.threshold, part.threshold);
    all.default_min_mass = std::min(all.default_min_mass, part.default_min_mass);
    all.known_from = std::max(all.known_from, part.known_from);
    all.known_to = std::min(all.known_to, part.known_to);
  }
  all.default_min_mass = std::max(all.default_min_mass, all.known_from);
  all.sigma = mixture(all, {});
  return all;
}

void refuse_table_options(const TableOptions& options) {
  if (!options.names_a_layout()) return;
  throw ArgumentError(
      "the options that name a table's columns and energy need a table of sigma, and there is no "
      "such file");
}

}  // namespace

Sigma mixture(const Process& process, PerBeam<HelicityShares> shares) {
  const auto [plus, minus] = shares;
  const std::array<double, 4> weights{minus.left * plus.left, minus.left * plus.right,
                                      minus.right * plus.left, minus.right * plus.right};
  return Sigma([weights, sigmas = process.helicities](std::span<double> values) {
    const std::vector<double> s(values.begin(), values.end());
    std::ranges::fill(values, 0);
    for (std::size_t pair = 0; pair < weights.size(); ++pair) {
      if (!sigmas[pair] || weights[pair] == 0) continue;
      const std::vector<double> terms = sigmas[pair].at(s);
      for (std::size_t k = 0; k < terms.size(); ++k) values[k] += weights[pair] * terms[k];
    }
  });
}

Process users_process(const std::string& text, const TableOptions& options) {
  if (!names_a_table(text)) {
    Process process = from_expression(text, spell::parameter("sigma"), options);
    refuse_table_options(options);
    return process;
  }
  const SigmaFile file{LineReader(text)};
  HelicityParts parts;
  for (std::size_t pair = 0; pair < parts.size() && options.sigma_column.empty(); ++pair) {
    if (file.has_pair(pair_names[pair]))
      parts[pair] = from_table(file.table(options, pair_names[pair]), text);
  }
  // One pair alone is a plain table. So is a column "sigma" beside the pairs, for unpolarised
  // beams.
  if (std::count(parts.begin(), parts.end(), std::nullopt) > 2)
    return from_table(file.table(options), text);
  Process process = joined(parts, text);
  if (file.has_column("sigma")) {
    Process plain = from_table(file.table(options), text);
    if (plain.unit != process.unit) return plain;
    process.sigma = plain.sigma;
    process.readings.push_back(plain.readings.front() + " for unpolarised beams");
  }
  return process;
}

Process users_process_by_helicity(const std::array<std::string, 4>& texts,
                                  const TableOptions& options, HelicityParts parts) {
  std::map<std::string, SigmaFile> files;
  std::vector<std::string> names;
  for (std::size_t pair = 0; pair < parts.size(); ++pair) {
    const std::string& text = texts[pair];
    if (text.empty() && !parts[pair]) continue;
    names.push_back(
        fmt::format("sigma_{} = {}", pair_names[pair], parts[pair] ? parts[pair]->name : text));
    if (text.empty()) continue;
    if (!names_a_table(text)) {
      parts[pair] = from_expression(
          text, spell::parameter(fmt::format("sigma_{}", pair_names[pair])), options);
      continue;
    }
    if (!files.contains(text)) files.emplace(text, LineReader(text));
    parts[pair] = from_table(files.at(text).table(options, pair_names[pair]), text);
  }
  if (files.empty()) refuse_table_options(options);
  return joined(parts, fmt::format("{}", fmt::join(names, ", ")));
}

}  // namespace beamgrid::xsec
