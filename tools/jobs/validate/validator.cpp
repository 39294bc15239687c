#include "tools/jobs/validate/validator.hpp"

#include <fmt/format.h>

#include <atomic>

#include "formats/card/open_card.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "tools/jobs/validate/direct.hpp"
#include "tools/physics/numerics/error_measure.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_dots = 1'000'000;

struct Outcome {
  Comparison comparison;
  double kappa_bar_error = 0;
  double integration_error = 0;
};

double median_of(std::vector<float> errors) {
  if (errors.empty()) return 0;
  const auto middle = errors.begin() + static_cast<std::ptrdiff_t>(errors.size() / 2);
  std::nth_element(errors.begin(), middle, errors.end());
  return *middle;
}

class TableCheck {
 public:
  TableCheck(const Collider& collider, const Subject& subject, double tolerance)
      : collider_(collider),
        subject_(subject),
        set_(subject.set()),
        integration_tolerance_(std::clamp(tolerance / 100, 5e-14, 1e-9)) {
    for (std::size_t m = 0; m < set_.mu2_cells(); ++m) {
      std::vector<Fraction>& places = extremes_.emplace_back();
      for (const double v : {-1.0, 0.0, 1.0}) {
        const double mu2 = Interval{set_.mu2_edges[m], set_.mu2_edges[m + 1]}.at(v);
        const auto found = ErrorMeasure::extremes(phi_bar_at(Scale::from_mu2(mu2)), set_);
        places.insert(places.end(), found.begin(), found.end());
      }
    }
  }

  const TableSet& set() const { return set_; }

  std::array<double, 2> sum_rules() const {
    return sum_rule_errors(collider_, subject_, integration_tolerance_);
  }

  // For each scale of the probe, the comparison for that use of the table which has the largest
  // error.
  std::vector<Outcome> compare(const Probe& probe) const {
    const Direct direct(subject_.source, collider_.isr(), probe.mu2, integration_tolerance_);
    const std::vector<Estimate> exact = direct.phi_bar(probe.x);
    std::vector<Outcome> outcomes(exact.size());
    const double past_onset = subject_.source.traits.past_onset(set_.mu2_edges.back());
    const double onset_size =
        past_onset > set_.mu2_edges.front() ? size_at(probe.x, Scale::from_mu2(past_onset)) : 0;
    for (std::size_t k = 0; k < exact.size(); ++k) {
      const Scale scale = Scale::from_mu2(probe.mu2[k]);
      const ErrorMeasure measure(phi_bar_at(scale), set_, extremes_near(scale));
      Outcome& outcome = outcomes[k];
      if (exact[k].error > 0) {
        outcome.integration_error = exact[k].error / measure.scale(probe.x, exact[k].value);
      }
      for (const Use& use : subject_.uses) {
        const Value value = stored_value(collider_, subject_, use, probe.x, scale);
        outcome.kappa_bar_error =
            std::max(outcome.kappa_bar_error, std::abs(value.kappa_bar - direct.kappa_bar(k)));
        double error = measure(probe.x, value.phi_bar, exact[k].value);
        if (scale.mu2() < past_onset)
          error = std::min(error, std::abs(value.phi_bar - exact[k].value) / onset_size);
        if (error <= outcome.comparison.error) continue;
        const double root_w =
            use.kind && use.component >= 0 ? std::sqrt(collider_.weight(use.component)) : 1;
        outcome.comparison = {
            use, probe.x, scale.mu2(), root_w * value.phi_bar, root_w * exact[k].value, error};
      }
    }
    return outcomes;
  }

 private:
  std::function<double(Fraction)> phi_bar_at(Scale scale) const {
    return [this, scale](Fraction x) {
      return stored_value(collider_, subject_, subject_.uses.front(), x, scale).phi_bar;
    };
  }

  double size_at(Fraction x, Scale scale) const {
    return ErrorMeasure(phi_bar_at(scale), set_, extremes_near(scale))
        .scale(x, phi_bar_at(scale)(x));
  }

  const std::vector<Fraction>& extremes_near(Scale scale) const {
    return extremes_[cell_of(set_.mu2_edges, scale.mu2())];
  }

  const Collider& collider_;
  const Subject& subject_;
  const TableSet& set_;
  double integration_tolerance_;
  /// The x at which φ̄ has its extrema, for each cell in μ². Searching for them at every probe
  /// would take a time quadratic in the number of cells.
  std::vector<std::vector<Fraction>> extremes_;
};

// Also appends this table's errors, scaled to the grid's tolerance, to `all_errors` and to the
// report's dots.
TableReport check_table(const Collider& collider, const Subject& subject,
                        const ValidationOptions& options, ValidationReport& report,
                        std::vector<float>& all_errors,
                        const std::function<void(double)>& progress) {
  const double factor = subject.source.traits.tolerance_factor;
  TableReport table{subject.uses.front(), subject.uses.size(), report.tolerance * factor, {}, {}};
  const TableCheck check(collider, subject, table.tolerance);
  std::span<const Fraction> landmarks;
  if (subject.source.profile != nullptr) landmarks = subject.source.profile->landmarks();
  const std::vector<Probe> probes =
      probes_for(check.set(), landmarks, options.points, options.seed + report.tables.size());

  std::vector<std::vector<Outcome>> outcomes(probes.size());
  std::array<double, 2> sum_rules{};
  std::atomic<std::size_t> done = 0;
  parallel_for(probes.size() + 1, options.threads, [&](std::size_t task) {
    if (task == 0) {
      sum_rules = check.sum_rules();
    } else {
      outcomes[task - 1] = check.compare(probes[task - 1]);
    }
    progress(static_cast<double>(++done) / static_cast<double>(probes.size() + 1));
  });

  Errors& errors = table.errors;
  std::vector<float> own_errors;
  for (const std::vector<Outcome>& at_one_x : outcomes) {
    for (const auto& [comparison, kappa_bar_error, integration_error] : at_one_x) {
      if (comparison.error > table.worst.error) table.worst = comparison;
      errors.kappa_bar = std::max(errors.kappa_bar, kappa_bar_error);
      errors.integration = std::max(errors.integration, integration_error);
      own_errors.push_back(static_cast<float>(std::min(comparison.error, 1e30)));
      all_errors.push_back(own_errors.back() / static_cast<float>(factor));
      if (table.first_use.kind && report.dots.size() < most_dots) {
        report.dots.push_back(
            {comparison.x, static_cast<float>(comparison.mu2), all_errors.back()});
      }
    }
  }
  errors.points = own_errors.size();
  errors.max = table.worst.error;
  errors.median = median_of(std::move(own_errors));
  errors.sum_rule = sum_rules[0];
  errors.first_moment = sum_rules[1];
  table.passed = std::max({errors.max, errors.sum_rule, errors.first_moment, errors.integration}) <=
                     table.tolerance &&
                 errors.kappa_bar <= report.kappa_bar_tolerance;
  return table;
}

void add_to_total(const TableReport& table, ValidationReport& report) {
  const double scale = report.tolerance / table.tolerance;
  Errors& total = report.errors;
  if (scale * table.errors.max >= total.max) report.worst = table.worst;
  for (const auto member :
       {&Errors::max, &Errors::sum_rule, &Errors::first_moment, &Errors::integration}) {
    total.*member = std::max(total.*member, scale * table.errors.*member);
  }
  total.kappa_bar = std::max(total.kappa_bar, table.errors.kappa_bar);
  total.points += table.errors.points;
  report.passed = report.passed && table.passed;
  report.tables.push_back(table);
}

void warn_of_limits(const ValidationReport& report, const Collider& collider,
                    const ValidationOptions& options) {
  for (const std::string& warning : collider.isr().warnings()) warn(warning);
  if (report.tables.empty()) {
    warn(
        "with model = \"none\" and no beamstrahlung, every density is a delta function: the grid "
        "has no table, and only its beams were compared with its card");
  }
  if (!collider.card().nodes.adaptive() && !options.tolerance) {
    warn(
        fmt::format("the card fixes its nodes and promises no tolerance, so that of its ISR model, "
                    "{:g}, is used: choose another with {}",
                    report.tolerance, spell::parameter("tolerance")));
  }
  if (report.errors.integration > report.tolerance) {
    warn(fmt::format(
        "the direct integration converges only to {:.1e}, so it can't prove a tolerance of {:g}",
        report.errors.integration, report.tolerance));
  }
}

}  // namespace

ValidationReport validate(const Grid& grid, const ValidationOptions& options) {
  const Collider collider(card_of(grid.metadata()), options.threads);
  const std::vector<Subject> subjects = subjects_of(grid, collider);

  ValidationReport report;
  report.name = grid.metadata().name;
  report.identity = identity_members(grid);
  report.tolerance = options.tolerance.value_or(collider.tolerance());
  // An error in κ̄ is multiplied by |ln(1-x)|, which reaches 700.
  report.kappa_bar_tolerance = std::max(report.tolerance / 1000, 1e-13);
  report.passed = true;
  std::vector<float> all_errors;
  for (const Subject& subject : subjects) {
    const auto progress = [&, done = static_cast<double>(report.tables.size())](double share) {
      if (options.progress) options.progress((done + share) / static_cast<double>(subjects.size()));
    };
    add_to_total(check_table(collider, subject, options, report, all_errors, progress), report);
  }
  report.errors.median = median_of(std::move(all_errors));
  warn_of_limits(report, collider, options);
  return report;
}

}  // namespace beamgrid
